import { create } from 'zustand';
import type { Grid } from '../../core/image/image.ts';
import type { Annotation, Point } from '../../core/study/review.ts';

export type Tool = 'select' | 'pan' | 'window' | Annotation['kind'];

interface Viewer {
  tool: Tool;
  isDragging: boolean;
  hidesAnnotations: boolean;
  selectedId: string | null;
  /** The mouse, in the pixels of the plane that it is over. */
  cursor: { point: Point; grid: Grid } | null;
}

/** What the user is doing in the panes. None of it is stored. */
export const useViewer = create<Viewer>(() => ({
  tool: 'profile',
  isDragging: false,
  hidesAnnotations: false,
  selectedId: null,
  cursor: null,
}));
