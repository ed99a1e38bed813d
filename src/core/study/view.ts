import { z } from 'zod';
import { METHOD_IDS } from '../methods/table.ts';
import { planeSchema } from './review.ts';

export const MAX_PANES = 9;

/**
 * What a pane shows: `reconstruction`, `truth`, a method's latest result by the method's id, `residual:METHOD`,
 * `result:NUMBER` or `scan:NUMBER`.
 */
const sourceKey = z.string().max(40);

/** How a scan was last looked at. */
export const viewSchema = z.object({
  panes: z.array(sourceKey).min(1).max(MAX_PANES),
  activePane: z.int().min(0),
  layout: z.enum(['fit', 'grid', 'rows', 'single', 'wipe', 'planes']),
  wipe: z.object({ before: sourceKey, after: sourceKey, position: z.number().min(0).max(1) }),
  colourMap: z.string().max(40),
  /** In each source's own units. A source with no entry shows its full range. */
  windows: z.record(sourceKey, z.object({ low: z.number(), high: z.number() })),
  linkWindows: z.boolean(),
  /** One scale for every pane, in place of their own. */
  sharedWindow: z.object({ low: z.number(), high: z.number() }).nullable().optional(),
  /** Whether the panes interpolate between pixels. */
  smooth: z.boolean(),
  /** A zoom of one fits the plane. The centre is [down, across], as fractions of the plane, and the depth one of a volume. */
  camera: z.object({
    zoom: z.number().positive(),
    centre: z.tuple([z.number(), z.number()]),
    depth: z.number().optional(),
  }),
  plane: planeSchema,
  /** Where a volume's other two planes lie. */
  crosshair: z.array(z.int()).length(3).optional(),
  frame: z.int().min(0),
  /** The profile line that the plot and the table follow. */
  lineId: z.string().nullable(),
});
export type View = z.infer<typeof viewSchema>;
export type Camera = View['camera'];

export const FITTED_CAMERA: Camera = { zoom: 1, centre: [0.5, 0.5] };

export const ALL_METHOD_PANES: readonly string[] = ['reconstruction', ...METHOD_IDS];

/** A scan that is not blurred starts with one pane, so that no method runs unasked. */
export function firstView(shape: readonly number[], hasTruth: boolean, isBlurred = true): View {
  return {
    panes: [...(isBlurred ? ALL_METHOD_PANES : ['reconstruction']), ...(hasTruth ? ['truth'] : [])],
    activePane: 0,
    layout: 'fit',
    wipe: { before: 'reconstruction', after: 'pocs', position: 0.5 },
    colourMap: 'grey',
    windows: {},
    linkWindows: true,
    smooth: true,
    camera: FITTED_CAMERA,
    plane: { axis: 0, index: shape.length === 3 ? shape[0] >> 1 : 0 },
    frame: 0,
    lineId: null,
  };
}
