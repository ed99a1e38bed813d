/** A typed number, with a decimal point or comma, or why it is not one. Null is an empty box. */
export function parseNumber(typed: string): { value: number | null } | { problem: string } {
  const text = typed.trim().replace('−', '-');
  if (text === '') return { value: null };
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    return { problem: `${text} could mean ${text.replace(',', '')} or ${text.replace(',', '.')}. Type one of those.` };
  }
  const value = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text.replace(',', '.')) : NaN;
  return Number.isFinite(value) ? { value } : { problem: `“${text}” is not a number.` };
}
