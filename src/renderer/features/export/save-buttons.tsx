import { Download } from 'lucide-react';
import type { ReactElement } from 'react';
import { plotSvg } from '../../../core/display/plot-svg.ts';
import type { Plot } from '../../../core/display/plot.ts';
import { Button } from '../../controls/button.tsx';
import { nameFor, saveFile } from './save-file.ts';
import { requireSettled } from './stored-measurements.ts';

export function saveMeasurement(name: string, extension: 'csv' | 'svg', make: () => string): Promise<void> {
  requireSettled();
  return saveFile(nameFor(name, extension), make());
}

export function SaveCsvButton({ name, make }: { name: string; make: () => string }): ReactElement {
  return (
    <Button icon={Download} tip={`Save the ${name} table as CSV`} onPress={() => saveMeasurement(name, 'csv', make)} />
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
