/** The `Plural-Forms` that gettext's manual gives for a language, for a template that has none yet. */

const FEW = "n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20)";

const RULES: [languages: string, count: number, rule: string][] = [
  ["id ja km ko lo ms my th vi zh", 1, "0"],
  ["fr oc pt-BR", 2, "n > 1"],
  ["is mk", 2, "n%10!=1 || n%100==11"],
  ["be bs hr ru sr uk", 3, `n%10==1 && n%100!=11 ? 0 : ${FEW} ? 1 : 2`],
  ["pl", 3, `n==1 ? 0 : ${FEW} ? 1 : 2`],
  ["cs sk", 3, "n==1 ? 0 : n>=2 && n<=4 ? 1 : 2"],
  ["lt", 3, "n%10==1 && n%100!=11 ? 0 : n%10>=2 && (n%100<10 || n%100>=20) ? 1 : 2"],
  ["lv", 3, "n%10==1 && n%100!=11 ? 0 : n != 0 ? 1 : 2"],
  ["ga", 3, "n==1 ? 0 : n==2 ? 1 : 2"],
  ["ro", 3, "n==1 ? 0 : n==0 || (n%100 > 0 && n%100 < 20) ? 1 : 2"],
  ["sl", 4, "n%100==1 ? 0 : n%100==2 ? 1 : n%100==3 || n%100==4 ? 2 : 3"],
  ["ar", 6, "n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n%100>=3 && n%100<=10 ? 3 : n%100>=11 ? 4 : 5"],
];

/** Any other language gets the two forms of English. */
export function pluralFormsOf(language: string = ""): string {
  const tag = language.replace("_", "-"), names = [tag, tag.split(/[-@.]/)[0]];
  const [, count = 2, rule = "n != 1"] =
    RULES.find(([languages]) => languages.split(" ").some((name) => names.includes(name))) ?? [];
  return `nplurals=${count}; plural=(${rule});`;
}
