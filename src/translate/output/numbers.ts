/** Six significant digits, as Moses prints, but never fewer than three decimals. */
export function formatNumber(value: number): string {
  const size = Math.abs(value);
  if (size < 1e-3 && size > 0) return String(Number(value.toPrecision(6)));
  if (Number.isInteger(value)) return String(value);
  // The same as above, many times faster.
  let scale = 1000;
  while (size * scale < 1e5) scale *= 10;
  return String(Math.sign(value) * Math.round(size * scale) / scale);
}
