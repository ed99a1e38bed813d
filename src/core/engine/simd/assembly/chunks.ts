// A task of the kernels in pixels.ts, spectra.ts and dual-field.ts is one chunk of arrays that are `bytes` long and padded
// with zeros to whole vectors. ../../steps.ts describes what each kernel does.
export const CHUNK_BYTES: usize = 4096;

export function endOf(chunk: u32, bytes: usize): usize {
  return min(chunk * CHUNK_BYTES, bytes);
}
