import { screen, type BrowserWindow } from 'electron';
import { readFileSync, writeFileSync } from 'node:fs';
import { z } from 'zod';

const stateSchema = z.object({
  x: z.int().optional(),
  y: z.int().optional(),
  width: z.int().positive(),
  height: z.int().positive(),
  maximized: z.boolean(),
});
type WindowState = z.infer<typeof stateSchema>;

const FIRST_STATE: WindowState = { width: 1480, height: 940, maximized: false };

function storedState(path: string): WindowState {
  try {
    return stateSchema.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch {
    return FIRST_STATE;
  }
}

/** Where the window was left, brought back on to a screen if its own has been unplugged. */
export function readWindowState(path: string): WindowState {
  const { x, y, maximized, ...size } = storedState(path);
  const area = screen.getDisplayMatching({ x: x ?? 0, y: y ?? 0, ...size }).workArea;
  const width = Math.min(size.width, area.width);
  const height = Math.min(size.height, area.height);
  if (x === undefined || y === undefined) return { width, height, maximized };
  const within = (at: number, start: number, room: number): number => Math.max(start, Math.min(at, start + room));
  return {
    x: within(x, area.x, area.width - width),
    y: within(y, area.y, area.height - height),
    width,
    height,
    maximized,
  };
}

export function storeWindowState(path: string, window: BrowserWindow): void {
  try {
    writeFileSync(path, JSON.stringify({ ...window.getNormalBounds(), maximized: window.isMaximized() }));
  } catch {
    // A size that cannot be stored is no reason to keep the window open.
  }
}
