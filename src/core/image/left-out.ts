/**
 * A pixel that its file marks as holding no data, by NaN or as padding. It is the negative zero, so every sum and method
 * counts it as no tracer, and it survives storage and transposing with no mask beside it. Readers make other zeros positive.
 */
export const LEFT_OUT = -0;

export const isLeftOut = (value: number): boolean => Object.is(value, LEFT_OUT);
