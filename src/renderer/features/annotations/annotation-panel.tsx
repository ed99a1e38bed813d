import type { ReactElement } from 'react';
import { Hint, Section } from '../../controls/layout.tsx';
import { useAnnotations } from '../../state/view/annotation-edits.ts';
import { useViewer } from '../../state/viewer-store.ts';
import { AnnotationForm } from './annotation-form.tsx';
import { AnnotationList } from './annotation-list.tsx';

export function AnnotationPanel(): ReactElement {
  const annotations = useAnnotations();
  const selectedId = useViewer((viewer) => viewer.selectedId);
  const selected = annotations.find(({ id }) => id === selectedId);
  return (
    <>
      <Section>
        {annotations.length === 0 && (
          <Hint>Nothing is drawn on this scan yet. Choose a tool above the panes, and drag in any of them.</Hint>
        )}
        <AnnotationList name="Annotations" annotations={annotations} />
      </Section>
      {selected && <AnnotationForm key={selected.id} annotation={selected} />}
    </>
  );
}
