import { useEffect, type ReactElement } from 'react';
import type { MethodId } from '../../core/study/outcome.ts';
import { recipeOf } from '../../core/study/recipe.ts';
import { SERIES } from '../../core/study/series.ts';
import { setPreferences, useChoice } from '../app/workspace.ts';
import { Swatch } from '../controls/layout.tsx';
import { Tabs } from '../controls/tabs.tsx';
import { useActiveLayer } from '../study/layer-context.tsx';
import { useShown } from '../study/study-store.ts';
import { KeptRuns } from './kept-runs.tsx';
import { MethodForm } from './method-form.tsx';
import { PsfForm } from './psf-form.tsx';
import { PsnrSection } from './psnr-section.tsx';
import { ResultSection } from './result-section.tsx';

const TIPS: Record<MethodId, string> = {
  pocs: 'Blind: it sharpens from the Fourier phase alone',
  auto: 'Estimates the PSF and the noise from the scan',
  wiener: 'A linear filter that needs the PSF',
  'lucy-richardson': 'An iterative, non-negative method that needs the PSF',
};
const ORDER = Object.keys(TIPS) as MethodId[];

const TABS = ORDER.map((id) => ({
  id,
  tip: TIPS[id],
  label: (
    <>
      <Swatch colour={SERIES[id].colour} />
      {SERIES[id].label}
    </>
  ),
}));

let lastPaneMethod: MethodId | null | undefined;

export function MethodsPanel(): ReactElement {
  const method = useChoice('methodTab', ORDER);
  const usesPsf = useShown((scan) => recipeOf(scan, method).psf !== null);
  const paneMethod = useActiveLayer().source.method;
  useEffect(() => {
    // A click on a method's pane brings up its settings. Opening the window does not.
    if (paneMethod && lastPaneMethod !== undefined && paneMethod !== lastPaneMethod)
      setPreferences({ methodTab: paneMethod });
    lastPaneMethod = paneMethod;
  }, [paneMethod]);
  return (
    <Tabs name="Method" tabs={TABS} selected={method} onSelect={(methodTab) => setPreferences({ methodTab })}>
      <MethodForm method={method} />
      {usesPsf && <PsfForm method={method} />}
      <ResultSection method={method} />
      <KeptRuns method={method} />
      <PsnrSection />
    </Tabs>
  );
}
