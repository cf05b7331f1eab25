/** How the rest of Chartloom reaches the features of a model. */
import type { CompiledModel, Feature } from "../model/model.ts";
import type { FeatureKind, Hooks, Tuning } from "./feature.ts";
import { builtInKind, importedKind, USER_KIND } from "./modules.ts";
import { ruleTable } from "./registry.ts";

export function kindOf(
  { kind = ruleTable.name, name }: Feature,
  model: CompiledModel,
): FeatureKind {
  return kind === USER_KIND ? importedKind(name, model.modules) : builtInKind(kind);
}

export type WithHook<Name extends keyof Hooks> = Feature & Hooks & Required<Pick<Hooks, Name>>;

/** The features that have a hook, opened for the caller alone. */
export function withHook<Name extends keyof Hooks>(
  model: CompiledModel,
  hook: Name,
): WithHook<Name>[] {
  return model.features.filter(({ kind }) => kind).flatMap((feature) => {
    const kind = kindOf(feature, model);
    const opened: Feature & Hooks = { ...kind, ...kind.open?.(feature, model), ...feature };
    return opened[hook] ? opened as WithHook<Name> : [];
  });
}

export function tuningOf(feature: Feature, model: CompiledModel): Tuning {
  const kind = kindOf(feature, model);
  return kind.tuning?.(feature, model) ?? (kind.candidate ? "last" : "free");
}
