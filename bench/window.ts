// npm run bench -- window [--slider] [--drags] [--overlay] [--host chromium]
// How soon a slider gives a picture, and how smoothly a drag is drawn and an overlay scrolls.
import { max, median } from 'd3-array';
import { affineFrom } from '../src/core/image/affine.ts';
import { createImage } from '../src/core/image/image.ts';
import { runBuilt } from '../test/support/cli.ts';
import type { Driver } from '../test/renderer/driver.ts';
import { blobs } from '../test/renderer/scenes.ts';
import { inWindow } from './window-host.ts';

const SLIDER_MOVES = 15;
const DRAG_MS = 4000;

const vials = (shape: number[], spacingMm: number[]) =>
  blobs(
    shape,
    spacingMm,
    [0.25, 0.5, 0.75].map((share) => ({ at: [shape[0] >> 1, share * shape[1]], fwhm: 3 })),
  );

/** From the slider's input event to the first frame on which the POCS pane's canvas differs. */
function nextPictureMs(ui: Driver): Promise<number> {
  return ui
    .named('application', 'Robust POCS image')
    .locator('canvas')
    .evaluate(async (canvas: HTMLCanvasElement) => {
      const read = () =>
        String(canvas.getContext('2d')?.getImageData(0, (canvas.height >> 1) - 12, canvas.width, 1).data);
      const before = read();
      const { timeStamp } = await new Promise<Event>((resolve) => addEventListener('input', resolve, { once: true }));
      do await new Promise(requestAnimationFrame);
      while (read() === before);
      return performance.now() - timeStamp;
    });
}

async function benchSlider(ui: Driver): Promise<void> {
  await ui.import(await ui.write('square.npz', vials([256, 256], [0.15, 0.15])));
  await ui.pane('Robust POCS').locator('canvas').waitFor();
  await ui.idle();
  const { x, y, width, height } = await ui.named('slider', 'ℓ1 ratio slider').boundingBox();
  const { mouse } = ui.page;
  await mouse.move(x + 0.8 * width, y + height / 2);
  await mouse.down();
  const times: number[] = [];
  for (let move = 0; move < SLIDER_MOVES; move++) {
    // Long enough for the last run to end, so that no picture of that one is taken for the new one's.
    await ui.page.waitForTimeout(1500);
    const picture = nextPictureMs(ui);
    await ui.page.waitForTimeout(100);
    await mouse.move(x + (0.75 - 0.04 * move) * width, y + height / 2);
    times.push(await picture);
  }
  await mouse.up();
  console.log(
    `| Slider to first new picture, 256 × 256 | median ${median(times)?.toFixed(0)} ms, worst ${max(times)?.toFixed(0)} ms |`,
  );
}

/** Holds a button down, and moves the pointer on every frame. */
async function framesPerSecond(ui: Driver, [x, y]: number[], button: 'left' | 'right'): Promise<string> {
  await ui.page.mouse.move(x, y);
  await ui.page.mouse.down({ button });
  const frames = await ui.named('application', 'Reconstruction image').evaluate(
    async (stage: Element, [x, y, duration]: number[]) => {
      let count = 0;
      for (const end = performance.now() + duration; performance.now() < end; count++) {
        const clientX = x + 10 + 30 * Math.sin(count / 5);
        const clientY = y + 12 * Math.cos(count / 5);
        stage.dispatchEvent(new PointerEvent('pointermove', { clientX, clientY, bubbles: true }));
        await new Promise(requestAnimationFrame);
      }
      return count;
    },
    [x, y, DRAG_MS],
  );
  await ui.page.mouse.up({ button });
  return `${((1000 * frames) / DRAG_MS).toFixed(0)} frames a second`;
}

async function benchDrags(ui: Driver): Promise<void> {
  await ui.idle();
  await ui.import(await ui.write('paper size.npz', vials([201, 4001], [0.2, 0.01])));
  await ui.pane('Auto').hover();
  await ui.pane('Auto').getByRole('button', { name: 'Close this pane' }).click();
  await ui.press('Find vials');
  await ui.pane('Robust POCS').locator('canvas').waitFor({ timeout: 300_000 });
  await ui.idle();
  await ui.tab('POCS');
  for (const state of ['idle', 'while POCS runs']) {
    if (state !== 'idle') {
      await ui.type('Iterations', 10_000);
      await ui.pane('Robust POCS').getByText('Running').waitFor();
    }
    const windowing = await framesPerSecond(ui, await ui.spot('Reconstruction', [0.5, 0.2]), 'right');
    await ui.press('Reset window');
    const line = await framesPerSecond(
      ui,
      await ui.centreOf(ui.pane('Reconstruction').locator('[data-handle=from]')),
      'left',
    );
    console.log(`| Dragging window/level over four 201 × 4001 panes, ${state} | ${windowing} |`);
    console.log(`| Dragging the line over them, ${state} | ${line} |`);
  }
}

/** A CT of 512 × 512 × 400 under a tracer volume of the same extent. */
async function benchOverlay(ui: Driver): Promise<void> {
  const volume = (shape: number[], data: Float32Array) => {
    const spacingMm = shape.map((length, axis) => [80, 51.2, 51.2][axis] / length);
    const steps = [2, 1, 0].map((along, axis) => [0, 0, 0].with(along, spacingMm[axis]));
    return createImage(data, shape, {
      spacingMm,
      affineLps: affineFrom(steps, spacingMm.map((step) => step / 2).reverse()),
    });
  };
  const { shape, data } = blobs([100, 64, 64], null, [{ at: [50, 32, 32], fwhm: 40 }]);
  await ui.import(await ui.write('tracer.nii', volume(shape, data)));
  await ui.idle();
  const ct = new Float32Array(400 * 512 * 512).map((_, i) => (i * 7919) % 2000);
  const path = await ui.write('ct.nii', volume([400, 512, 512], ct));
  // Playwright cannot carry a file of this size into the page.
  runBuilt('studies', 'import', path, '--anatomy', '--into', (await ui.study()).id, '--db', ui.databasePath);
  await ui.page.reload();
  await ui.tab('Overlay');
  const start = performance.now();
  await ui.pick('Lay over', 'ct');
  await ui.page.getByRole('progressbar', { name: 'Loading the anatomy' }).waitFor({ state: 'detached' });
  console.log(
    `| Loading a 512 × 512 × 400 CT under a tracer volume | ${((performance.now() - start) / 1000).toFixed(1)} s |`,
  );
  await ui.idle();
  for (const [layout, name] of [
    ['One pane', 'Reconstruction'],
    ['Three planes', 'Reconstruction, axial plane'],
    ['Three planes', 'Reconstruction, sagittal plane'],
    ['Best fit', 'Reconstruction'],
  ]) {
    await ui.pick('Layout', layout);
    const slices = await ui.named('application', `${name} image`).evaluate(async (stage: Element, duration: number) => {
      let count = 0;
      for (const end = performance.now() + duration; performance.now() < end; count++) {
        const deltaY = (count + 25) % 100 < 50 ? 100 : -100;
        stage.dispatchEvent(new WheelEvent('wheel', { deltaY, bubbles: true, cancelable: true }));
        await new Promise(requestAnimationFrame);
      }
      return count;
    }, DRAG_MS);
    console.log(`| Scrolling it: ${layout}, ${name} | ${((1000 * slices) / DRAG_MS).toFixed(0)} slices a second |`);
  }
}

const CASES = { slider: benchSlider, drags: benchDrags, overlay: benchOverlay };

await inWindow(async (ui) => {
  console.log('| Case | Measured |\n| --- | --- |');
  const named = Object.keys(CASES).filter((name) => process.argv.includes(`--${name}`));
  for (const [name, bench] of Object.entries(CASES)) if (named.length === 0 || named.includes(name)) await bench(ui);
});
