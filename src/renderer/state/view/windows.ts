import { autoWindow, defaultWindow, type DisplayWindow } from '../../../core/display/window.ts';
import { createImageCache } from '../../../core/image/cache.ts';
import type { Image } from '../../../core/image/image.ts';
import { findScan, isAnalysed } from '../../../core/study/scans.ts';
import type { StudyView, View } from '../../../core/study/view.ts';
import type { Layer } from '../layers/use-layers.ts';
import { setStudyView, setView, shown, useStudyStore } from '../study/study-store.ts';

/** A drag this long moves the level by the window's width, or widens the window e times. */
const DRAG_PX = 240;
const NARROWEST_SHARE = 1e-7;

const cached = createImageCache<DisplayWindow>();

/** The widest window that each result of a time series has needed, which its other frames then keep. */
const seriesWindows = new Map<string, DisplayWindow>();

function ownWindow({ content }: Layer, image: Image): DisplayWindow {
  const { study, scan: active } = shown();
  const { origin, id } = findScan(study, content.ownerId) ?? active;
  const window = cached(image, content.key, () => defaultWindow(image, content, origin));
  if (origin.frames === 1 || !content.result) return window;
  const key = JSON.stringify([id, content.key, content.result.recipe]);
  const { low, high } = seriesWindows.get(key) ?? window;
  const widest =
    low <= window.low && high >= window.high
      ? (seriesWindows.get(key) ?? window)
      : { low: Math.min(low, window.low), high: Math.max(high, window.high) };
  seriesWindows.set(key, widest);
  return widest;
}

const sharedWindowNow = (): StudyView['sharedWindow'] => useStudyStore.getState().studyView.sharedWindow;

export function useSharedWindow(): StudyView['sharedWindow'] {
  return useStudyStore(({ studyView }) => studyView.sharedWindow);
}

export function windowOf(
  layer: Layer,
  image: Image,
  windows: View['windows'] = shown().view.windows,
  sharedWindow: StudyView['sharedWindow'] = sharedWindowNow(),
): DisplayWindow {
  return (takesSharedWindow(layer) && sharedWindow) || (windows[layer.content.key] ?? ownWindow(layer, image));
}

function takesSharedWindow({ content }: Layer): boolean {
  return !content.isResidual && findScan(shown().study, content.ownerId)?.role !== 'anatomy';
}

/** Gives every pane of every scan of the study one scale, or with null each its own again. */
export function shareWindow(sharedWindow: DisplayWindow | null): void {
  setStudyView({ sharedWindow });
}

/** From the lowest to the highest value of the study's scans. */
export function studyWindow(): DisplayWindow {
  const ranges = shown()
    .study.scans.filter(isAnalysed)
    .map(({ origin }) => origin.range);
  const low = Math.min(0, ...ranges.map(({ min }) => min));
  const high = Math.max(...ranges.map(({ max }) => max));
  return { low, high: high > low ? high : low + 1 };
}

/** The layers whose windows move with this one's. A residual is on a scale of its own. */
export function linkedTo(layer: Layer, layers: readonly Layer[]): Layer[] {
  if (!shown().view.linkWindows || layer.content.isResidual) return [layer];
  return layers.filter(({ content }) => !content.isResidual);
}

function setWindows(layers: readonly Layer[], windowFor: (image: Image, layer: Layer) => DisplayWindow | null): void {
  const changed = layers.map((layer) => [layer.content.key, layer.image && windowFor(layer.image, layer)] as const);
  const entries = [...new Map([...Object.entries(shown().view.windows), ...changed])];
  setView({ windows: Object.fromEntries(entries.flatMap(([key, window]) => (window ? [[key, window]] : []))) });
}

/** Methods differ in their peaks, so a linked layer takes the same part of its own range. */
export function setWindow(layer: Layer, window: DisplayWindow, layers: readonly Layer[]): void {
  if (!layer.image) return;
  if (!(window.high > window.low)) throw new Error('The window’s high end must be above its low end.');
  if (sharedWindowNow() && takesSharedWindow(layer)) return shareWindow(window);
  const own = ownWindow(layer, layer.image);
  setWindows(linkedTo(layer, layers), (image, other) => {
    if (other.content.key === layer.content.key) return window;
    const { low, high } = ownWindow(other, image);
    const carried = (value: number): number => low + ((value - own.low) / (own.high - own.low)) * (high - low);
    return { low: carried(window.low), high: carried(window.high) };
  });
}

export function setAutomaticWindows(layers: readonly Layer[]): void {
  const [first] = layers;
  if (sharedWindowNow() && first?.image && takesSharedWindow(first)) return shareWindow(autoWindow(first.image));
  setWindows(layers, (image, { content }) => (content.isResidual ? null : autoWindow(image)));
}

export function resetWindows(layers: readonly Layer[]): void {
  if (sharedWindowNow()) shareWindow(studyWindow());
  setWindows(layers, () => null);
}

/** As in radiology viewers: right widens the window, and down raises its level. */
export function draggedWindow({ low, high }: DisplayWindow, down: number, across: number): DisplayWindow {
  const level = (low + high) / 2 + ((high - low) * down) / DRAG_PX;
  const width = Math.max((high - low) * Math.exp(across / DRAG_PX), Math.abs(level) * NARROWEST_SHARE);
  return { low: level - width / 2, high: level + width / 2 };
}
