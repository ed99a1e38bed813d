import cornerstone from 'cornerstone-core';
import { perAxis, type Projection, toSpot } from '../../state/view/projection.ts';
import type { TileArea } from './tile.ts';

// The only module that knows cornerstone-core. That library cannot show floats, so it gets finished colours.

export interface Picture {
  /** Red, green, blue and alpha for each cell. */
  colours: Uint8ClampedArray<ArrayBuffer>;
  area: TileArea;
  projection: Projection;
  isSmooth: boolean;
  pixelRatio: number;
}

/** A canvas in `element` that shows one picture at a time. It redraws on every frame that needs it, until closed. */
export class Surface {
  readonly #element: HTMLElement;
  readonly #canvas = document.createElement('canvas');
  readonly #cells = document.createElement('canvas');
  #pictures = 0;

  constructor(element: HTMLElement) {
    this.#element = element;
    this.#canvas.className = 'cornerstone-canvas';
    // The first call decides the kind of context. Cornerstone would ask for one that tears against the overlay.
    this.#canvas.getContext('2d', { alpha: false });
    element.append(this.#canvas);
    cornerstone.enable(element);
  }

  show(picture: Picture): void {
    const { area, projection, pixelRatio } = picture;
    const { width, height } = projection.size;
    const canvasSize = [Math.round(height * pixelRatio), Math.round(width * pixelRatio)];
    if (this.#canvas.height !== canvasSize[0] || this.#canvas.width !== canvasSize[1]) {
      [this.#canvas.height, this.#canvas.width] = canvasSize;
    }
    Object.assign(this.#canvas.style, { display: 'block', width: `${width}px`, height: `${height}px` });

    const [rows, columns] = area.cells;
    const cellSize = perAxis((axis) => projection.step[axis] * area.stride[axis] * pixelRatio);
    const middle = toSpot(
      projection,
      perAxis((axis) => area.first[axis] - 0.5 + (area.cells[axis] * area.stride[axis]) / 2),
    );
    const [y, x] = perAxis((axis) => (middle[axis] * pixelRatio - canvasSize[axis] / 2) / cellSize[axis]);
    const spacing = { rowPixelSpacing: cellSize[0], columnPixelSpacing: cellSize[1] };
    if (this.#cells.height !== rows || this.#cells.width !== columns)
      [this.#cells.height, this.#cells.width] = area.cells;
    this.#cells
      .getContext('2d', { willReadFrequently: true })
      ?.putImageData(new ImageData(picture.colours, columns), 0, 0);
    const image = {
      imageId: `picture:${++this.#pictures}`,
      rows,
      columns,
      height: rows,
      width: columns,
      ...spacing,
      color: true,
      minPixelValue: 0,
      maxPixelValue: 255,
      slope: 1,
      intercept: 0,
      getPixelData: () => picture.colours,
      getCanvas: () => this.#cells,
    };
    cornerstone.displayImage(this.#element, image, {
      scale: Math.min(...cellSize),
      translation: { x, y },
      // With this window, and no other, it draws the image's own canvas.
      voi: { windowWidth: 255, windowCenter: 128 },
      invert: false,
      pixelReplication: !picture.isSmooth,
      displayedArea: { tlhc: { x: 1, y: 1 }, brhc: { x: columns, y: rows }, presentationSizeMode: 'NONE', ...spacing },
    });
  }

  close(): void {
    cornerstone.disable(this.#element);
  }
}
