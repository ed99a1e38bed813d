/** At most 16 characters, as a decimal string must be. */
export function decimal(value: number): string {
  const rounded = Number(value.toPrecision(9));
  return String(rounded).length <= 16 ? String(rounded) : rounded.toExponential();
}
