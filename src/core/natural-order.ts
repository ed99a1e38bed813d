let collator: Intl.Collator | undefined;

/** IM2 before IM10. */
export function inNaturalOrder(a: string, b: string): number {
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(a, b);
}
