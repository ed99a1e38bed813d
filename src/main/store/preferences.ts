import { z } from 'zod';
import { figureFileSchema } from '../../core/study/figure-options.ts';
import type { Database } from './database.ts';
import { checkStorable, parseJson, parseRecord } from './rows.ts';

/** What belongs to the user and not to any one study. */
export const preferencesSchema = z
  .object({
    openStudy: z.int().nullable(),
    studyOrder: z.string().max(40),
    showsLibrary: z.boolean(),
    sideTab: z.string().max(40),
    methodTab: z.string().max(40),
    /** Which of the width tables is on show. */
    widthView: z.string().max(40),
    /** The regions, their trend, or their time curves. */
    ironView: z.string().max(40),
    normalisesPlot: z.boolean(),
    /** Whether the uncertainty of the results' widths is worked out. */
    resamples: z.boolean(),
    /** The height of the plot and the table under the panes, in CSS pixels. */
    stripHeight: z.number().positive(),
    figureFile: figureFileSchema,
    /** Author, institution and paper size, which the next report starts from. */
    report: z.record(z.string(), z.json()),
  })
  .partial();
export type Preferences = z.infer<typeof preferencesSchema>;

export function readPreferences(db: Database): Preferences {
  const rows = db.prepare('SELECT key, value FROM preferences').raw().all() as [string, string][];
  return parseRecord(preferencesSchema, Object.fromEntries(rows.map(([key, value]) => [key, parseJson(value)])));
}

export function updatePreferences(db: Database, changes: Preferences): void {
  checkStorable(preferencesSchema, changes);
  const store = db.prepare('INSERT OR REPLACE INTO preferences (key, value) VALUES (?, ?)');
  db.transaction(() => {
    for (const [key, value] of Object.entries(changes)) {
      if (value !== undefined) store.run(key, JSON.stringify(value));
    }
  }).immediate();
}
