import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { withoutAlpha } from '../../formats/png/write.ts';
import { fontPath } from '../pdf/typeface.ts';

let ready: Promise<void> | undefined;

/** An SVG picture as rows of red, green and blue, `width` pixels wide. Its text is set in the report's font. */
export async function rasterise(svg: string, width: number): Promise<Uint8Array> {
  await (ready ??= initWasm(readFileSync(createRequire(import.meta.url).resolve('@resvg/resvg-wasm/index_bg.wasm'))));
  const fontBuffers = (['regular', 'bold'] as const).map((face) => readFileSync(fontPath(face)));
  const renderer = new Resvg(svg, {
    fitTo: { mode: 'width', value: width },
    background: '#ffffff',
    font: { fontBuffers },
  });
  try {
    const picture = renderer.render();
    const rgb = withoutAlpha(picture.pixels);
    picture.free();
    return rgb;
  } finally {
    renderer.free();
  }
}
