declare module '@cornerstonejs/codec-*' {
  /** An Emscripten module's factory. */
  export default function instantiate(options: object): Promise<unknown>;
}
