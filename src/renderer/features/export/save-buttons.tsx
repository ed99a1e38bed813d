import { Download } from 'lucide-react';
import type { ReactElement } from 'react';
import { suggestFileName } from '../../../core/display/file-names.ts';
import { plotSvg } from '../../../core/display/svg.ts';
import type { Plot } from '../../../core/display/plot.ts';
import { Button } from '../../controls/button.tsx';
import { shown } from '../../state/study/study-store.ts';
import { nameFor, saveFile } from './save-file.ts';
import { requireSettled } from './stored-measurements.ts';

export function saveMeasurement(
  name: string,
  extension: 'csv' | 'svg',
  make: () => string,
  isOfStudy = false,
): Promise<void> {
  requireSettled();
  return saveFile(
    isOfStudy ? suggestFileName([shown().study.name, name], extension) : nameFor(name, extension),
    make(),
  );
}

export function SaveCsvButton({
  name,
  make,
  isOfStudy,
}: {
  name: string;
  make: () => string;
  isOfStudy?: boolean;
}): ReactElement {
  return (
    <Button
      icon={Download}
      tip={`Save the ${name} table as CSV`}
      onPress={() => saveMeasurement(name, 'csv', make, isOfStudy)}
    />
  );
}

export function SavePlotButton({ name, plot }: { name: string; plot: Plot }): ReactElement {
  return (
    <Button
      icon={Download}
      tip={`Save the ${name} plot as SVG`}
      onPress={() => saveMeasurement(name, 'svg', () => plotSvg(plot))}
    />
  );
}
