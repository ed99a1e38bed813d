import { type ReactElement, useMemo, useRef } from 'react';
import { tellApart } from '../../../core/display/names.ts';
import type { ImageRef } from '../../../core/study/image-ref.ts';
import { imageChoices, type StudyImage } from '../../../core/study/images.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { screenColour } from '../../charts/screen-colour.ts';
import { Swatch } from '../../controls/layout.tsx';
import { useShown } from '../../state/study/study-store.ts';
import { useViewer } from '../../state/viewer-store.ts';
import styles from '../stage/viewer.module.css';

interface ImageSelectProps {
  name: string;
  content: StudyImage;
  onChange: (ref: ImageRef) => void;
}

/** In a study of hundreds of scans the menu is long, so it is built again only once a drag has ended. */
function useImageChoices(): ReturnType<typeof imageChoices> {
  const last = useRef<{ scan: ScanRecord; study: Study; frame: number }>(undefined);
  const { study, scan, frame } = useShown((open, whole, view) => {
    if (!last.current || !useViewer.getState().isDragging)
      last.current = { scan: open, study: whole, frame: view.frame };
    return last.current;
  });
  return useMemo(() => imageChoices(study, scan, frame), [study, scan, frame]);
}

/** A pane's title, which is also where it is told to show something else. */
export function ImageSelect({ name, content, onChange }: ImageSelectProps): ReactElement {
  const choices = useImageChoices();
  const isListed = choices.some(([, images]) => images.some(({ key }) => key === content.key));
  const groups = isListed ? choices : [...choices, ['On show', [content]] as const];
  const all = groups.flatMap(([, images]) => images);
  const title = tellApart([content, ...all].map(({ label }) => label))[0];
  const choose = (key: string): void => {
    const chosen = all.find((image) => image.key === key);
    if (chosen) onChange(chosen.ref);
  };
  return (
    <span className={styles.imageSelect}>
      <Swatch colour={screenColour(content.colour)} />
      <span aria-hidden>{title}</span>
      <select
        aria-label={name}
        title="Choose what this pane shows"
        value={content.key}
        onChange={({ target }) => choose(target.value)}
      >
        {groups.map(([heading, images]) => (
          <optgroup key={heading} label={heading}>
            {images.map(({ key, label }) => (
              <option key={key} value={key}>
                {label}
              </option>
            ))}
          </optgroup>
        ))}
      </select>
    </span>
  );
}
