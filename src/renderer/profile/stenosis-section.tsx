import { useMemo, useState, type ReactElement } from 'react';
import { tableCsv } from '../../core/measure/csv.ts';
import { measureStenosis } from '../../core/measure/stenosis.ts';
import { stenosisTable } from '../../core/measure/vial-text.ts';
import { setMeasurement } from '../annotations/annotation-edits.ts';
import { TableView } from '../charts/table-view.tsx';
import { Hint, Section, Setting } from '../controls/layout.tsx';
import { SaveCsvButton } from '../export/save-buttons.tsx';
import { useLayerList } from '../study/layer-context.tsx';
import { measuredImages } from '../study/measurement-context.tsx';
import { useShown } from '../study/study-store.ts';
import { LineSelect, useProfileLines } from './line-select.tsx';

type Choice = Record<'referenceId' | 'narrowId', string | null>;

const NO_CHOICE: Choice = { referenceId: null, narrowId: null };

export function StenosisSection(): ReactElement {
  const [review, layers, lines] = [useShown((scan) => scan.review), useLayerList(), useProfileLines()];
  const [half, setHalf] = useState(NO_CHOICE);
  const chosen = review.measurement.stenosis ?? half;
  const table = useMemo(() => {
    const images = measuredImages(layers);
    const stenosis = images.length > 0 && measureStenosis(images, review);
    return stenosis ? stenosisTable(stenosis) : null;
  }, [layers, review]);

  const choose = (changes: Partial<Choice>): void => {
    const { referenceId, narrowId } = { ...chosen, ...changes };
    if (referenceId && referenceId === narrowId)
      throw new Error('A stenosis needs two different lines. Choose another.');
    const stenosis = referenceId && narrowId ? { referenceId, narrowId } : null;
    setHalf(stenosis ? NO_CHOICE : { referenceId, narrowId });
    if (stenosis || review.measurement.stenosis) setMeasurement({ stenosis });
  };
  const select = (key: keyof Choice, name: string, tip: string): ReactElement => (
    <Setting label={name}>
      <LineSelect
        name={name}
        tip={tip}
        canBeNone
        value={chosen[key]}
        onChange={(line) => choose({ [key]: line?.id ?? null })}
      />
    </Setting>
  );
  return (
    <Section title="Stenosis" actions={table && <SaveCsvButton name="stenosis" make={() => tableCsv(table)} />}>
      {lines.length < 2 ? (
        <Hint>Draw two lines across a vessel, one where it is healthy and one where it is narrowest.</Hint>
      ) : (
        <>
          {select('referenceId', 'Reference line', 'The line across the healthy vessel')}
          {select('narrowId', 'Narrowest line', 'The line across the stenosis')}
        </>
      )}
      {table && <TableView table={table} />}
    </Section>
  );
}
