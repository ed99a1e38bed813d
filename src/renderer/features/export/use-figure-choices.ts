import { useMemo, useState } from 'react';
import { type Experiment, experimentOf, hasExperiment } from '../../../core/experiment/experiment.ts';
import { evenlySpread, usualExperimentFigure } from '../../../core/experiment/scan-grid.ts';
import { quantitiesOf } from '../../../core/measure/iron/rows.ts';
import { trendRows } from '../../../core/measure/iron/trend.ts';
import { isProfileLine, isVessel } from '../../../core/study/annotations.ts';
import {
  DEFAULT_FIGURE_OPTIONS,
  type ExperimentFigure,
  type FigureChoices,
  type FigureOptions,
} from '../../../core/study/figure-options.ts';
import { distinctRefs, imageKey, THE_SCAN } from '../../../core/study/image-ref.ts';
import { resolveImage } from '../../../core/study/images.ts';
import type { ScanRecord } from '../../../core/study/records.ts';
import { gridOfScan } from '../../../core/study/scans.ts';
import { scansInTimeOrder } from '../../../core/study/subjects.ts';
import { panesOf, type View } from '../../../core/study/view.ts';
import { useCache } from '../../state/study/cache-store.ts';
import { setStudyView, useShown, useStudyStore } from '../../state/study/study-store.ts';
import { partOnShow } from '../../state/view/parts-on-show.ts';
import { planesOnShow } from '../../state/view/three-planes.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { usePreference, useWorkspace } from '../../state/workspace.ts';

/** A figure over time starts with this many of a subject's scans at most. */
const USUAL_MOST_DAYS = 6;

export interface FigureState {
  readonly options: FigureOptions;
  readonly scans: readonly string[];
  /** It is null unless the study is one. */
  readonly experiment: Experiment | null;
  readonly plots: readonly FigureOptions['plot'][];
  /** The user has changed something, which is remembered. */
  readonly isChanged: boolean;
  /** With null, the figure follows the window again. */
  readonly change: (changes: FigureChoices | null) => void;
}

/** The images that the window's layout shows, in its arrangement. */
function layoutOf(scan: ScanRecord, view: View): Pick<FigureOptions, 'panes' | 'columns'> {
  const all = panesOf(scan, view);
  const active = [all[Math.min(view.activePane, all.length - 1)]];
  const panes = distinctRefs(
    { fit: all, grid: all, rows: all, single: active, planes: active, wipe: [view.wipe.before, view.wipe.after] }[
      view.layout
    ],
  );
  if (view.layout === 'grid') return { panes, columns: Math.ceil(Math.sqrt(panes.length)) };
  return { panes, columns: view.layout === 'rows' ? 1 : null };
}

/** It starts with the quantity that the groups were last looked at in. */
function experimentFigureOf(experiment: Experiment, chosen: ExperimentFigure | undefined): ExperimentFigure {
  const usual = usualExperimentFigure(experiment);
  const wanted = chosen?.quantity ?? useWorkspace.getState().lastChoices.experimentQuantity;
  return {
    ...usual,
    ...chosen,
    quantity: quantitiesOf(experiment.readings).find((each) => each === wanted) ?? usual.quantity,
  };
}

/** The figure of what the window shows, with whatever the user has changed in it for this study. */
export function useFigureChoices(): FigureState {
  const study = useShown((_, open) => open);
  const scan = useShown((open) => open);
  const view = useShown((_, __, open) => open);
  const { figure, sharedWindow } = useStudyStore((state) => state.studyView);
  const file = usePreference('figureFile');
  const normalisesPlot = usePreference('normalisesPlot') ?? true;
  const hidesAnnotations = useViewer((viewer) => viewer.hidesAnnotations);
  const iron = useCache(({ findings }) => findings.iron);
  const experiment = useMemo(() => (hasExperiment(iron) ? experimentOf(iron.rows) : null), [iron]);
  const [views] = useState(() =>
    planesOnShow(view, gridOfScan(scan).shape).map((plane) => ({ plane, crop: partOnShow(plane.axis) })),
  );

  const layout = layoutOf(scan, view);
  const windowKey = [view.layout, ...layout.panes.map(imageKey)].join();
  // Once the window has been rearranged, the figure follows it again.
  const { panes, columns, ...lasting } = figure ?? {};
  const chosen: FigureChoices = figure?.windowKey === windowKey ? { ...lasting, panes, columns } : lasting;

  const inTrend = new Set(trendRows(iron.rows).map((row) => row.scan));
  const ordered = scansInTimeOrder(study);
  const days = ordered
    .filter(({ id, subjectId }) => inTrend.has(id) && subjectId === scan.subjectId)
    .map(({ id }) => id);
  const usualScans = days.includes(scan.id) && views.length === 1 ? evenlySpread(days, USUAL_MOST_DAYS) : [scan.id];
  const chosenScans = ordered.map(({ id }) => id).filter((id) => chosen.scans?.includes(id));
  // The choice of one scan stands for whichever is on show.
  const scans = chosenScans.length > 1 ? chosenScans : chosenScans.length === 1 ? [scan.id] : usualScans;
  const isOverTime = scans.length > 1;

  const offered = {
    profile: scan.marks.some(isProfileLine),
    vessel: scan.marks.some(isVessel),
    trend: inTrend.size > 0,
  };
  const plots = (['profile', 'vessel', 'trend'] as const).filter((plot) => offered[plot]);
  const plot = chosen.plot ?? (isOverTime ? 'trend' : 'none');
  const isOfExperiment = experiment !== null && (chosen.isOfExperiment ?? true);
  const options: FigureOptions = {
    ...DEFAULT_FIGURE_OPTIONS,
    ...file,
    panes: chosen.panes?.filter((ref) => resolveImage(study, scan, 0, ref)) ?? (isOverTime ? [THE_SCAN] : layout.panes),
    columns: chosen.columns === undefined ? (isOverTime ? null : layout.columns) : chosen.columns,
    colourBar: chosen.colourBar ?? (isOverTime || sharedWindow ? 'shared' : 'separate'),
    hasLetters: chosen.hasLetters ?? true,
    hasOverlay: chosen.hasOverlay ?? true,
    hasAnnotations: chosen.hasAnnotations ?? !hidesAnnotations,
    plot: plots.find((each) => each === plot) ?? 'none',
    experiment: isOfExperiment ? experimentFigureOf(experiment, chosen.experiment) : undefined,
    // The images of an experiment are each of one plane.
    views: isOfExperiment ? views.filter(({ plane }) => plane.axis === view.plane.axis) : views,
    normalisesPlot,
  };
  const change = (changes: FigureChoices | null): void =>
    setStudyView({ figure: changes && { ...chosen, ...changes, windowKey } });
  return { options, scans, experiment, plots, isChanged: figure !== null, change };
}
