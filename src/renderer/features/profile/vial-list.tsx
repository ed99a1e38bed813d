import { X } from 'lucide-react';
import type { ReactElement } from 'react';
import { formatLength } from '../../../core/display/numbers.ts';
import { dropVial, editVial, restoreVials } from '../../../core/measure/vials/vial-edits.ts';
import type { Vial, VialTable } from '../../../core/measure/vials/vial-table.ts';
import type { VialEdit } from '../../../core/study/annotations.ts';
import { Button } from '../../controls/button.tsx';
import { TextInput } from '../../controls/inputs.tsx';
import { Hint, Line, Section, Setting } from '../../controls/layout.tsx';
import { NumberInput, requireBetween } from '../../controls/number-input.tsx';
import { endGesture } from '../../state/study/editing.ts';
import { addVialAt, setVials } from './vial-lines.ts';

function VialRow({ table: { line, unit, origin, noun }, vial }: { table: VialTable; vial: Vial }): ReactElement {
  const { number } = vial;
  const word = noun.toLowerCase();
  const edit = (changes: Partial<VialEdit>, gesture?: string): void =>
    setVials(line, editVial(line, vial, changes), gesture);
  const text = (key: 'name' | 'tracer', placeholder: string): ReactElement => (
    <TextInput
      name={`${noun} ${number} ${key}`}
      tip={`The ${key} of the ${word} at ${formatLength(vial.position + origin, unit)}`}
      placeholder={placeholder}
      value={vial.edit?.[key] ?? ''}
      onChange={(value) => edit({ [key]: value }, `vial ${number} ${key}`)}
      onDone={endGesture}
    />
  );
  const setDiameter = (knownDiameterMm: number | null): void => {
    requireBetween('A known diameter in millimetres', knownDiameterMm, 0.001, 1000);
    edit({ knownDiameterMm });
  };
  return (
    <Line>
      <Hint>{number}</Hint>
      {text('name', `${noun} ${number}`)}
      {text('tracer', 'Tracer')}
      <span style={{ display: 'grid', width: 56 }}>
        <NumberInput
          name={`${noun} ${number} known diameter`}
          tip="Its true diameter in millimetres, if you know it"
          value={vial.edit?.knownDiameterMm ?? null}
          whenEmpty="Ø mm"
          isCramped
          onCommit={setDiameter}
        />
      </span>
      <Button
        icon={X}
        name={`Drop ${word} ${number}`}
        tip="Drop it: leave this peak out"
        onPress={() => setVials(line, dropVial(line, vial))}
      />
    </Line>
  );
}

export function VialList({ table }: { table: VialTable }): ReactElement {
  const { line, vials, unit, length, origin, noun } = table;
  const adding = `Add a ${noun.toLowerCase()} at`;
  const dropped = line.vials.filter(({ state }) => state === 'dropped').length;
  const add = (position: number | null): void => {
    requireBetween('A position on this line', position, origin, Number((origin + length).toFixed(2)));
    if (position !== null) addVialAt(table, position);
  };
  const restore = dropped > 0 && (
    <Button
      tip="Bring back the peaks that were dropped from this line"
      onPress={() => setVials(line, restoreVials(line))}
    >
      Restore {dropped} dropped
    </Button>
  );
  return (
    <Section title={`${noun}s on ${line.name || 'the line'}`} actions={restore}>
      {vials.map((vial, index) => (
        <VialRow key={index} table={table} vial={vial} />
      ))}
      <Setting label={adding}>
        <NumberInput
          name={adding}
          tip="Type its position along the line and press Enter, or double-click it in the plot"
          value={null}
          whenEmpty="position"
          unit={unit}
          onCommit={add}
        />
      </Setting>
    </Section>
  );
}
