import { autoWindow, type DisplayWindow, fullWindow, symmetricWindow } from '../../../core/display/window.ts';
import { createImageCache } from '../../../core/image/cache.ts';
import type { Image } from '../../../core/image/image.ts';
import type { View } from '../../../core/study/view.ts';
import type { Layer } from '../layers/use-layers.ts';
import { setView, shown } from '../study/study-store.ts';

/** A drag this long moves the level by the window's width, or widens the window e times. */
const DRAG_PX = 240;
const NARROWEST_SHARE = 1e-7;

const cached = createImageCache<DisplayWindow>();

function defaultWindow(image: Image, isResidual: boolean): DisplayWindow {
  return cached(image, String(isResidual), () => (isResidual ? symmetricWindow(image) : fullWindow(image)));
}

export function windowOf({ source }: Layer, image: Image, windows: View['windows']): DisplayWindow {
  return windows[source.key] ?? defaultWindow(image, source.isResidual);
}

/** The layers whose windows move with this one's. A residual is on a scale of its own. */
export function linkedTo(layer: Layer, layers: readonly Layer[]): Layer[] {
  if (!shown().scan.view.linkWindows || layer.source.isResidual) return [layer];
  return layers.filter(({ source }) => !source.isResidual);
}

function setWindows(layers: readonly Layer[], windowFor: (image: Image, layer: Layer) => DisplayWindow | null): void {
  const changed = layers.map((layer) => [layer.source.key, layer.image && windowFor(layer.image, layer)] as const);
  const entries = [...new Map([...Object.entries(shown().scan.view.windows), ...changed])];
  setView({ windows: Object.fromEntries(entries.flatMap(([key, window]) => (window ? [[key, window]] : []))) });
}

/** Methods differ in their peaks, so a linked layer takes the same part of its own range. */
export function setWindow(layer: Layer, window: DisplayWindow, layers: readonly Layer[]): void {
  if (!layer.image) return;
  if (!(window.high > window.low)) throw new Error('The window’s high end must be above its low end.');
  const own = defaultWindow(layer.image, layer.source.isResidual);
  setWindows(linkedTo(layer, layers), (image, { source }) => {
    if (source.key === layer.source.key) return window;
    const { low, high } = defaultWindow(image, false);
    const carried = (value: number): number => low + ((value - own.low) / (own.high - own.low)) * (high - low);
    return { low: carried(window.low), high: carried(window.high) };
  });
}

export function setAutomaticWindows(layers: readonly Layer[]): void {
  setWindows(layers, (image, { source }) => (source.isResidual ? null : autoWindow(image)));
}

export function resetWindows(layers: readonly Layer[]): void {
  setWindows(layers, () => null);
}

/** As in radiology viewers: right widens the window, and down raises its level. */
export function draggedWindow({ low, high }: DisplayWindow, down: number, across: number): DisplayWindow {
  const level = (low + high) / 2 + ((high - low) * down) / DRAG_PX;
  const width = Math.max((high - low) * Math.exp(across / DRAG_PX), Math.abs(level) * NARROWEST_SHARE);
  return { low: level - width / 2, high: level + width / 2 };
}
