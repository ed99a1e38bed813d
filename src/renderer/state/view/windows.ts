import { autoWindow, type DisplayWindow, inProportion, rangeWindow, windowOver } from '../../../core/display/window.ts';
import type { Image } from '../../../core/image/image.ts';
import { findScan, isAnalysed } from '../../../core/study/scans.ts';
import {
  SCAN_KEY,
  showsTracer,
  usualWindow,
  type WindowChoices,
  windowInView,
} from '../../../core/study/view-windows.ts';
import { type Layer, shownLayers } from '../layers/use-layers.ts';
import { setStudyView, setView, shown, useStudyStore, useView } from '../study/study-store.ts';

export const SCALES = { own: 'Own scales', linked: 'Linked scales', shared: 'One scale' };
type Scale = keyof typeof SCALES;

/** A drag this long moves the level by the window's width, or widens the window e times. */
const DRAG_PX = 240;
const NARROWEST_SHARE = 1e-7;

/** The widest window that each result of a time series has needed, which its other frames then keep. */
const seriesWindows = new Map<string, DisplayWindow>();

function ownWindow({ content }: Layer, image: Image): DisplayWindow {
  const { study, scan } = shown();
  const scanImage = content.result && shownLayers().layers[0].image;
  const window = usualWindow(study, scan, content, image, scanImage);
  if (!content.result || findScan(study, content.ownerId)?.origin.frames === 1) return window;
  const key = JSON.stringify([content.ownerId, content.key, content.result.recipe]);
  const known = seriesWindows.get(key) ?? window;
  if (known.low <= window.low && known.high >= window.high) seriesWindows.set(key, known);
  else seriesWindows.set(key, windowOver([known, window]));
  return seriesWindows.get(key) ?? window;
}

function choicesNow(): WindowChoices {
  const { windows, linkWindows } = shown().view;
  return { windows, linkWindows, sharedWindow: useStudyStore.getState().studyView.sharedWindow };
}

export function useWindowChoices(): WindowChoices {
  const windows = useView('windows');
  const linkWindows = useView('linkWindows');
  const sharedWindow = useStudyStore(({ studyView }) => studyView.sharedWindow);
  return { windows, linkWindows, sharedWindow };
}

export function scaleOf({ sharedWindow, linkWindows }: WindowChoices): Scale {
  if (sharedWindow) return 'shared';
  return linkWindows ? 'linked' : 'own';
}

export function windowOf(layer: Layer, image: Image, choices = choicesNow()): DisplayWindow {
  const { study, scan } = shown();
  return windowInView(study, scan, layer.content, ownWindow(layer, image), choices);
}

const isTracer = ({ content }: Layer): boolean => showsTracer(shown().study, content);
const scaleOfLayer = (layer: Layer): Scale => (isTracer(layer) ? scaleOf(choicesNow()) : 'own');

/** It takes in every scan of the study, and every result on show. */
function studyWindow(): DisplayWindow {
  const ofScans = shown()
    .study.scans.filter(isAnalysed)
    .map(({ origin }) => rangeWindow(origin.range));
  const onShow = shownLayers()
    .layers.filter(isTracer)
    .flatMap((layer) => (layer.image ? ownWindow(layer, layer.image) : []));
  const { low, high } = windowOver([...ofScans, ...onShow, rangeWindow(shown().scan.origin.range)]);
  return { low: Math.min(0, low), high };
}

/** Null takes an image's window away. */
function storeWindows(changed: readonly (readonly [string, DisplayWindow | null])[]): void {
  const entries = [...new Map([...Object.entries(shown().view.windows), ...changed])];
  setView({ windows: Object.fromEntries(entries.flatMap(([key, window]) => (window ? [[key, window]] : []))) });
}

export function setScale(scale: Scale): void {
  const { windows } = shown().view;
  // Panes that are unlinked keep the windows that they show.
  if (scale === 'own' && scaleOf(choicesNow()) === 'linked') {
    const tracers = shownLayers().layers.filter(isTracer);
    storeWindows(
      tracers.map((layer) => [
        layer.content.key,
        SCAN_KEY in windows && layer.image ? windowOf(layer, layer.image) : null,
      ]),
    );
  }
  setStudyView({ sharedWindow: scale === 'shared' ? studyWindow() : null });
  setView({ linkWindows: scale !== 'own' });
}

/** Sets a layer's window, and those that move with it. Null gives the usual ones. */
export function setWindow(layer: Layer, window: DisplayWindow | null): void {
  if (!layer.image) return;
  if (window && !(window.high > window.low)) throw new Error('The window’s high end must be above its low end.');
  const scale = scaleOfLayer(layer);
  if (scale === 'shared') return setStudyView({ sharedWindow: window ?? studyWindow() });
  if (scale === 'own' || layer.content.key === SCAN_KEY) return storeWindows([[layer.content.key, window]]);
  const ofScan = window && inProportion(window, ownWindow(layer, layer.image), rangeWindow(shown().scan.origin.range));
  storeWindows([[SCAN_KEY, ofScan]]);
}

export function setAutomaticWindow(layer: Layer): void {
  if (layer.image) setWindow(layer, layer.content.isResidual ? null : autoWindow(layer.image));
}

/** As in radiology viewers: right widens the window, and down raises its level. */
export function draggedWindow({ low, high }: DisplayWindow, down: number, across: number): DisplayWindow {
  const level = (low + high) / 2 + ((high - low) * down) / DRAG_PX;
  const width = Math.max((high - low) * Math.exp(across / DRAG_PX), Math.abs(level) * NARROWEST_SHARE);
  return { low: level - width / 2, high: level + width / 2 };
}
