import { type ReactElement, useEffect, useRef } from 'react';
import { METHOD_IDS, METHODS } from '../../../core/methods/table.ts';
import { recipeOf } from '../../../core/study/recipe.ts';
import { SERIES } from '../../../core/study/series.ts';
import { Swatch } from '../../controls/layout.tsx';
import { Tabs } from '../../controls/tabs.tsx';
import { useActiveLayer } from '../../state/layers/use-layers.ts';
import { useShown } from '../../state/study/study-store.ts';
import { setPreferences, useChoice } from '../../state/workspace.ts';
import { KeptRuns } from './kept-runs.tsx';
import { MethodForm } from './method-form.tsx';
import { PsfForm } from './psf-form.tsx';
import { ResultSection } from './result-section.tsx';
import { ImportedResultsSection, ScoresSection } from './scores-section.tsx';

/** The blind methods come first. */
const ORDER = METHOD_IDS.toSorted((a, b) => Number(METHODS[a].needsPsf({})) - Number(METHODS[b].needsPsf({})));
const TABS = ORDER.map((id) => ({
  id,
  tip: METHODS[id].summary,
  label: (
    <>
      <Swatch colour={SERIES[id].colour} />
      {SERIES[id].label}
    </>
  ),
}));

export function MethodsPanel(): ReactElement {
  const method = useChoice('methodTab', ORDER);
  const usesPsf = useShown((scan) => recipeOf(scan, method).psf !== null);
  const paneMethod = useActiveLayer().content.method;
  const lastPaneMethod = useRef(paneMethod);
  useEffect(() => {
    // A click on a method's pane brings up its settings. Opening the window does not.
    if (paneMethod && paneMethod !== lastPaneMethod.current) setPreferences({ methodTab: paneMethod });
    lastPaneMethod.current = paneMethod;
  }, [paneMethod]);
  return (
    <Tabs name="Method" tabs={TABS} selected={method} onSelect={(methodTab) => setPreferences({ methodTab })}>
      <MethodForm method={method} />
      {usesPsf && <PsfForm method={method} />}
      <ResultSection method={method} />
      <KeptRuns method={method} />
      <ImportedResultsSection />
      <ScoresSection />
    </Tabs>
  );
}
