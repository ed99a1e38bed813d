import type { ReactElement } from 'react';
import { isVessel } from '../../../core/study/annotations.ts';
import { Hint, Section } from '../../controls/layout.tsx';
import { useShown } from '../../state/study/study-store.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { AnnotationForm } from '../annotations/annotation-form.tsx';
import { AnnotationList } from '../annotations/annotation-list.tsx';
import { BlurSection } from '../profile/blur-section.tsx';
import { RatioSection } from './ratio-section.tsx';

export function VesselPanel(): ReactElement {
  const vessels = useShown(({ marks }) => marks.filter(isVessel));
  const selectedId = useViewer((viewer) => viewer.selectedId);
  const selected = vessels.find(({ id }) => id === selectedId);
  return (
    <>
      <Section title="Centrelines">
        <Hint>
          With the vessel tool (C), click one end of the vessel, any sharp bends in order, and then the other end. Drag
          a point to move it, or the line to add a bend. Press Esc before you mark another vessel.
        </Hint>
        <AnnotationList name="Vessels" annotations={vessels} />
      </Section>
      {selected && <AnnotationForm key={selected.id} annotation={selected} />}
      <BlurSection />
      <RatioSection />
    </>
  );
}
