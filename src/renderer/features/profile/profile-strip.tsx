import { ScanSearch } from 'lucide-react';
import { type ReactElement, useMemo } from 'react';
import { planeText } from '../../../core/image/planes.ts';
import { profilePlot } from '../../../core/measure/vials/plot.ts';
import type { VialTable } from '../../../core/measure/vials/vial-table.ts';
import { liesOn } from '../../../core/study/annotations.ts';
import { Chart } from '../../charts/chart.tsx';
import { StripPart, StripPrompt } from '../../charts/strip-part.tsx';
import { Button } from '../../controls/button.tsx';
import { Checkbox } from '../../controls/inputs.tsx';
import { CommandButton } from '../../state/command-button.tsx';
import { useVialTable } from '../../state/layers/measurement-context.tsx';
import { useGrid, useView } from '../../state/study/study-store.ts';
import { jumpTo, putAnnotation } from '../../state/view/annotation-edits.ts';
import { setPreferences, usePreference } from '../../state/workspace.ts';
import { SavePlotButton } from '../export/save-buttons.tsx';
import { LineSelect, useProfileLines } from './line-select.tsx';
import { addVialAt } from './vial-lines.ts';
import { WidthPart } from './width-part.tsx';

function ProfilePart({ table }: { table: VialTable }): ReactElement {
  const normalise = usePreference('normalisesPlot') !== false;
  const plot = useMemo(() => profilePlot(table, { normalise }), [table, normalise]);
  const { line } = table;
  const plane = useView('plane');
  const hasOthers = useProfileLines().length > 1;
  const isOnShow = liesOn(line, plane);
  const grid = useGrid();
  const { shape } = grid;
  const where = line.plane.index === 'mip' ? 'on a projection' : `at ${planeText(grid, line.plane)}`;
  const actions = (
    <>
      {!isOnShow && (
        <Button tip="This line is not in the plane on show. Go to it." onPress={() => jumpTo(line)}>
          Go to the line
        </Button>
      )}
      {!isOnShow && plane.axis === line.plane.axis && (
        <Button
          tip="Move the line to the plane on show, and measure there"
          onPress={() => putAnnotation({ ...line, plane })}
        >
          Bring it here
        </Button>
      )}
      {hasOthers && (
        <LineSelect
          name="Profile line"
          tip="The line that the plot and the table follow"
          value={line.id}
          onChange={(next) => next && jumpTo(next)}
        />
      )}
      <Checkbox
        name="Normalise"
        tip="Scale each curve to its own peak"
        value={normalise}
        onChange={(normalisesPlot) => setPreferences({ normalisesPlot })}
      />
      <SavePlotButton name={line.name} plot={plot} />
    </>
  );
  return (
    <StripPart title={shape.length === 3 ? `Profile ${where}` : 'Profile'} actions={actions}>
      <Chart name="Profile" plot={plot} onDoubleClick={(position) => addVialAt(table, position)} />
    </StripPart>
  );
}

/** The active line's profile in every image, and the widths of its vials. */
export function ProfileStrip(): ReactElement {
  const table = useVialTable();
  if (table) {
    return (
      <>
        <ProfilePart table={table} />
        <WidthPart table={table} />
      </>
    );
  }
  return (
    <StripPart title="Profile and FWHM">
      <StripPrompt>
        <p>Drag a line across the vials in any pane, with the profile line tool (L), or let ZeroPhase place it.</p>
        <CommandButton id="find-vials" icon={ScanSearch}>
          Place a line for me
        </CommandButton>
      </StripPrompt>
    </StripPart>
  );
}
