import type { ReactElement, ReactNode } from 'react';
import { planeGrid } from '../../../core/image/planes.ts';
import type { Annotation, Point } from '../../../core/study/annotations.ts';
import { Button } from '../../controls/button.tsx';
import { TextInput } from '../../controls/inputs.tsx';
import { Section, Setting } from '../../controls/layout.tsx';
import { NumberInput, requireBetween } from '../../controls/number-input.tsx';
import { useGrid, useView } from '../../state/study/study-store.ts';
import { finishRenaming, putAnnotation, renameAnnotation } from '../../state/view/annotation-edits.ts';
import { perAxis } from '../../state/view/projection.ts';
import { limitsOf, NAME_INPUT_ID } from './annotation-drag.ts';
import { VesselPoints } from './vessel-points.tsx';

const ENDS = { at: 'At', from: 'From', to: 'To' };

function PointInputs({
  annotation,
  end,
  point,
}: {
  annotation: Annotation;
  end: keyof typeof ENDS;
  point: Point;
}): ReactElement {
  const { shape } = planeGrid(useGrid(), annotation.plane.axis);
  return (
    <Setting label={`${ENDS[end]} (row, col.)`}>
      {['row', 'column'].map((axisName, axis) => {
        const name = `${ENDS[end]} ${axisName}`;
        const commit = (value: number | null): void => {
          requireBetween(name, value, ...limitsOf(annotation.kind, shape[axis]));
          putAnnotation({ ...annotation, [end]: perAxis((each) => (each === axis ? Number(value) : point[each])) });
        };
        return (
          <NumberInput
            key={axis}
            name={name}
            tip="In pixels. The centre of the first pixel is 0."
            value={point[axis]}
            digits={6}
            onCommit={commit}
          />
        );
      })}
    </Setting>
  );
}

/** The selected annotation's name and exact place. */
export function AnnotationForm({
  annotation,
  children,
}: {
  annotation: Annotation;
  children?: ReactNode;
}): ReactElement {
  const plane = useView('plane');
  const canMove =
    annotation.kind !== 'vessel' && plane.axis === annotation.plane.axis && plane.index !== annotation.plane.index;
  const label = annotation.kind === 'text' ? 'Text' : 'Name';
  return (
    <Section title="Selected">
      <Setting label={label}>
        <TextInput
          id={NAME_INPUT_ID}
          name="Annotation name"
          tip="What the panes and the report show beside it"
          value={annotation.name}
          onChange={(name) => renameAnnotation(annotation, name)}
          onDone={() => finishRenaming(annotation)}
        />
      </Setting>
      {children}
      {annotation.kind === 'vessel' ? (
        <VesselPoints vessel={annotation} />
      ) : 'at' in annotation ? (
        <PointInputs annotation={annotation} end="at" point={annotation.at} />
      ) : (
        (['from', 'to'] as const).map((end) => (
          <PointInputs key={end} annotation={annotation} end={end} point={annotation[end]} />
        ))
      )}
      {canMove && (
        <Setting label="">
          <Button tip="Move it to the plane on show" onPress={() => putAnnotation({ ...annotation, plane })}>
            Move to this plane
          </Button>
        </Setting>
      )}
    </Section>
  );
}
