import cornerstone from 'cornerstone-core';
import { colourTable } from '../../../core/display/colour-maps.ts';
import type { DisplayWindow } from '../../../core/display/window.ts';
import { perAxis, type Projection, toSpot } from '../../state/view/projection.ts';
import type { TileArea } from './tile.ts';

// The only module that knows cornerstone-core. That library cannot show floats, so it gets whole levels from 0 at the
// window's low end to 255 at its high end, and then values of any size look alike.

const TOP_LEVEL = 255;

export interface Picture {
  values: Float32Array;
  area: TileArea;
  projection: Projection;
  window: DisplayWindow;
  colourMap: string;
  isSmooth: boolean;
  pixelRatio: number;
}

function colourMapFor(id: string): object {
  return {
    getId: () => id,
    setNumberOfColors: () => undefined,
    createLookupTable: () => {
      const table = colourTable(id);
      return Array.from({ length: TOP_LEVEL + 1 }, (_, level) => [...table.subarray(3 * level, 3 * level + 3), 255]);
    },
  };
}

/** A canvas in `element` that shows one picture at a time. It redraws on every frame that needs it, until closed. */
export class Surface {
  readonly #element: HTMLElement;
  readonly #canvas = document.createElement('canvas');
  #levels = new Uint16Array(0);
  #pictures = 0;

  constructor(element: HTMLElement) {
    this.#element = element;
    this.#canvas.className = 'cornerstone-canvas';
    // The first call decides the kind of context. Cornerstone would ask for one that tears against the overlay.
    this.#canvas.getContext('2d', { alpha: false });
    element.append(this.#canvas);
    cornerstone.enable(element);
    // Cornerstone sets this canvas up when its size is not the image's, and so never for one of the default 300 × 150.
    const renderCanvas = Object.assign(document.createElement('canvas'), { width: 0 });
    renderCanvas.getContext('2d', { willReadFrequently: true });
    cornerstone.getEnabledElement(element).renderingTools = { renderCanvas };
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
    const levels = this.#levelsOf(picture);
    const image = {
      ...{ imageId: `picture:${++this.#pictures}`, rows, columns, height: rows, width: columns, ...spacing },
      ...{ color: false, minPixelValue: 0, maxPixelValue: TOP_LEVEL, slope: 1, intercept: 0 },
      getPixelData: () => levels,
    };
    cornerstone.displayImage(this.#element, image, {
      scale: Math.min(...cellSize),
      translation: { x, y },
      voi: { windowWidth: TOP_LEVEL, windowCenter: TOP_LEVEL / 2 },
      colormap: colourMapFor(picture.colourMap),
      pixelReplication: !picture.isSmooth,
      displayedArea: { tlhc: { x: 1, y: 1 }, brhc: { x: columns, y: rows }, presentationSizeMode: 'NONE', ...spacing },
    });
  }

  close(): void {
    cornerstone.disable(this.#element);
  }

  #levelsOf({ values, window: { low, high } }: Picture): Uint16Array {
    if (this.#levels.length !== values.length) this.#levels = new Uint16Array(values.length);
    const levels = this.#levels;
    const gain = TOP_LEVEL / (high - low);
    for (let index = 0; index < values.length; index++) {
      const level = (values[index] - low) * gain + 0.5;
      levels[index] = level < 0 ? 0 : level > TOP_LEVEL ? TOP_LEVEL : level;
    }
    return levels;
  }
}
