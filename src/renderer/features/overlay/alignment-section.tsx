import { Crosshair, Move, RotateCcw, RotateCw, Trash2, ZoomIn, ZoomOut } from 'lucide-react';
import { type ReactElement, useEffect } from 'react';
import { alignmentText, centredCorrection, markerErrors, markerErrorText } from '../../../core/overlay/alignment.ts';
import { differInFrameOfReference, OTHER_FRAMES_OF_REFERENCE } from '../../../core/scan.ts';
import { NO_CORRECTION } from '../../../core/study/overlay.ts';
import { findScan } from '../../../core/study/scans.ts';
import { Button } from '../../controls/button.tsx';
import { Checkbox, Select } from '../../controls/inputs.tsx';
import { Hint, Notice, Row, Section, Setting } from '../../controls/layout.tsx';
import type { Anatomy } from '../../state/layers/use-anatomy.ts';
import { useShown } from '../../state/study/study-store.ts';
import { type Tool, useViewer } from '../../state/viewer-store.ts';
import { editOverlay, setMarkers, turnAnatomy } from './overlay-edits.ts';

const SCALE_STEP = 1.02;
const VIEW_AXES = { 0: 'Its slices', 1: 'Its rows', 2: 'Its columns' };

function takeTool(tool: Tool): void {
  useViewer.setState((viewer) => ({ tool: viewer.tool === tool ? 'select' : tool, pendingMarker: null }));
}

function dropTool(): void {
  const { tool } = useViewer.getState();
  if (tool === 'align' || tool === 'marker') takeTool(tool);
}

function ToolHint(): ReactElement | null {
  const tool = useViewer((viewer) => viewer.tool);
  const pending = useViewer((viewer) => viewer.pendingMarker);
  if (tool === 'align')
    return <Hint>Drag in a pane to move the anatomy, or use the arrow keys. Hold Shift and drag to turn it.</Hint>;
  if (tool !== 'marker') return null;
  return <Notice>{pending ? 'Now click the same marker in the anatomy.' : 'Click a marker in the tracer.'}</Notice>;
}

export function AlignmentSection({ anatomy: { overlay, placement } }: { anatomy: Anatomy }): ReactElement {
  const tool = useViewer((viewer) => viewer.tool);
  const isOfOtherFrame = useShown((scan, study) =>
    differInFrameOfReference(scan.origin.details, findScan(study, scan.anatomyId)?.origin.details ?? {}),
  );
  useEffect(() => dropTool, []);
  const { isFromFiles, hasFreeScale, anatomyGrid } = placement;
  return (
    <Section title="Alignment">
      <p role="status">{alignmentText(overlay, placement)}</p>
      {isFromFiles && isOfOtherFrame && <Notice tone="warning">{OTHER_FRAMES_OF_REFERENCE}</Notice>}
      <Row>
        <Button
          icon={Move}
          tip="Move and turn the anatomy by dragging"
          pressed={tool === 'align'}
          onPress={() => takeTool('align')}
        >
          Drag
        </Button>
        <Button
          icon={Crosshair}
          tip="Align by clicking each fiducial marker in both images"
          pressed={tool === 'marker'}
          onPress={() => takeTool('marker')}
        >
          Markers
        </Button>
        <Button
          tip="Put the middle of the anatomy on the middle of the scan"
          onPress={() => editOverlay({ correction: centredCorrection(placement, overlay.correction) })}
        >
          Centre
        </Button>
        <Button tip="Undo every correction, and delete the markers" onPress={() => editOverlay(NO_CORRECTION)}>
          Reset
        </Button>
      </Row>
      <ToolHint />
      {markerErrors(overlay, placement).map((error, nth) => (
        <Setting key={nth} label={`Marker ${nth + 1}`}>
          {overlay.markers.length < 3 ? 'Placed' : `${markerErrorText(error, placement)} apart`}
          <Button
            icon={Trash2}
            tip={`Delete marker ${nth + 1}`}
            onPress={() => setMarkers(overlay.markers.toSpliced(nth, 1))}
          />
        </Setting>
      ))}
      <Setting label="Turn">
        <Button icon={RotateCcw} tip="Turn the anatomy 1° anticlockwise" onPress={() => turnAnatomy(-1)} />
        <Button icon={RotateCw} tip="Turn the anatomy 1° clockwise" onPress={() => turnAnatomy(1)} />
        <Button tip="Turn the anatomy a quarter turn clockwise" onPress={() => turnAnatomy(90)}>
          90°
        </Button>
      </Setting>
      {hasFreeScale && (
        <Setting label="Size">
          <Button icon={ZoomOut} tip="Make the anatomy smaller" onPress={() => turnAnatomy(0, 1 / SCALE_STEP)} />
          <Button icon={ZoomIn} tip="Make the anatomy larger" onPress={() => turnAnatomy(0, SCALE_STEP)} />
        </Setting>
      )}
      {!isFromFiles && anatomyGrid.shape.length === 3 && (
        <Setting label="Look through">
          <Select
            name="Look through"
            tip="The axis of the anatomy that points into the screen. Changing it starts the alignment afresh."
            value={String(overlay.viewAxis)}
            choices={VIEW_AXES}
            onChange={(axis) => editOverlay({ viewAxis: Number(axis), ...NO_CORRECTION })}
          />
        </Setting>
      )}
      {!isFromFiles && (
        <Checkbox
          name="Mirror the anatomy"
          tip="For a picture that was taken from the other side. Changing it starts the alignment afresh."
          value={overlay.isMirrored}
          onChange={(isMirrored) => editOverlay({ isMirrored, ...NO_CORRECTION })}
        />
      )}
    </Section>
  );
}
