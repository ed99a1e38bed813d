import { Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { planeText } from '../../../core/image/planes.ts';
import type { Grid } from '../../../core/image/image.ts';
import { rulerText } from '../../../core/measure/profile/line.ts';
import { type Annotation, isRegion } from '../../../core/study/annotations.ts';
import { Button } from '../../controls/button.tsx';
import { useGrid } from '../../state/study/study-store.ts';
import { deleteAnnotation, jumpTo } from '../../state/view/annotation-edits.ts';
import { useViewer } from '../../state/viewer-store.ts';
import styles from './annotations.module.css';
import { ToolIcon } from './tool-icon.tsx';

function detailOf(annotation: Annotation, grid: Grid): string {
  if (annotation.kind === 'vessel')
    return annotation.points.length === 1 ? 'one end' : `${annotation.points.length} points`;
  const { axis, index } = annotation.plane;
  const place = grid.shape.length === 3 && (index === 'mip' ? 'MIP' : planeText(grid, { axis, index }));
  const length = (annotation.kind === 'ruler' || annotation.kind === 'profile') && rulerText(grid, annotation);
  return [length, isRegion(annotation) && annotation.role, place].filter(Boolean).join(' · ');
}

export function AnnotationList({
  name,
  annotations,
}: {
  name: string;
  annotations: readonly Annotation[];
}): ReactElement | null {
  const grid = useGrid();
  const selectedId = useViewer((viewer) => viewer.selectedId);
  if (annotations.length === 0) return null;
  return (
    <ul className={styles.list} aria-label={name}>
      {annotations.map((annotation) => (
        <li key={annotation.id}>
          <button
            type="button"
            title="Select it, and go to it"
            aria-current={annotation.id === selectedId}
            onClick={() => jumpTo(annotation)}
          >
            <ToolIcon tool={annotation.kind} />
            <span>{annotation.name || 'Unnamed'}</span>
            <small>{detailOf(annotation, grid)}</small>
          </button>
          <Button
            icon={Trash2}
            name={`Delete ${annotation.name}`}
            tip="Delete it"
            onPress={() => deleteAnnotation(annotation.id)}
          />
        </li>
      ))}
    </ul>
  );
}
