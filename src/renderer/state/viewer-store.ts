import { create } from 'zustand';
import type { Grid } from '../../core/image/image.ts';
import type { Plane } from '../../core/image/planes.ts';
import type { Annotation, Point } from '../../core/study/annotations.ts';

export type ToolbarTool = 'select' | 'pan' | 'window' | Annotation['kind'];
/** The last two align an overlay. */
export type Tool = ToolbarTool | 'align' | 'marker';

interface Viewer {
  tool: Tool;
  isDragging: boolean;
  /** While a series plays or studies are merged, what comes on show starts no runs. */
  isPlaying: boolean;
  isMerging: boolean;
  hidesAnnotations: boolean;
  selectedId: string | null;
  /** The mouse, in the pixels of the plane that it is over. `grid` is that plane's, and `whole` its image's. */
  cursor: { point: Point; grid: Grid; whole: Grid; plane: Plane } | null;
  /** A fiducial marker that has been clicked in the tracer, and not yet in the anatomy. */
  pendingMarker: number[] | null;
}

/** What the user is doing in the panes. None of it is stored. */
export const useViewer = create<Viewer>(() => ({
  tool: 'profile',
  isDragging: false,
  isPlaying: false,
  isMerging: false,
  hidesAnnotations: false,
  selectedId: null,
  cursor: null,
  pendingMarker: null,
}));

export function isDrawingTool(tool: Tool): tool is Annotation['kind'] {
  return !['select', 'pan', 'window', 'align', 'marker'].includes(tool);
}
