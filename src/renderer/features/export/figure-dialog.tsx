import { Copy, Download } from 'lucide-react';
import { type ReactElement, useRef, useState } from 'react';
import { suggestFileName } from '../../../core/display/file-names.ts';
import { withAnalysis } from '../../../core/edits/scans.ts';
import { figureSizeProblem } from '../../../core/figure/grid.ts';
import { type FigureOptions, pixelsOf } from '../../../core/study/figure-options.ts';
import { figurePanelsOf } from '../../../core/figure/panels.ts';
import { api, json, type RequestName } from '../../api/client.ts';
import { Button } from '../../controls/button.tsx';
import { Dialog } from '../../controls/dialog.tsx';
import { Checkbox } from '../../controls/inputs.tsx';
import { Hint, Section } from '../../controls/layout.tsx';
import { tell } from '../../controls/messages.ts';
import { useShown, useStudyStore } from '../../state/study/study-store.ts';
import { closeDialog } from '../../state/workspace.ts';
import { ExperimentForm } from './experiment-form.tsx';
import styles from './export.module.css';
import { FigureForm } from './figure-form.tsx';
import { MadeNotices } from './made-notices.tsx';
import { nameFor } from './save-file.ts';
import { saveMade } from './save-made.ts';
import { useFigureChoices } from './use-figure-choices.ts';
import { useMade } from './use-made.ts';

interface FigureRequest {
  study: number;
  scans: string[];
  frame?: number;
  options: FigureOptions;
}

interface Preview {
  png: string;
  heightMm: number;
  caption: string;
  methods: string;
  warnings: string[];
}

function makePreview(request: FigureRequest, name: RequestName): Promise<Preview> {
  return json(api.exports['figure-preview'].$post({ json: request }, name));
}

function TextToCopy({ title, text }: { title: string; text: string }): ReactElement {
  const box = useRef<HTMLTextAreaElement>(null);
  const copy = (): void => {
    box.current?.select();
    // The clipboard's own interface needs a permission, and the window grants none.
    if (!document.execCommand('copy'))
      throw new Error('The text could not be copied. It is selected, so copy it with the keyboard.');
    tell('note', 'Copied.');
  };
  return (
    <Section
      title={title}
      actions={
        <Button
          icon={Copy}
          name={`Copy the ${title.toLowerCase()}`}
          tip="Copy it, to paste into a manuscript"
          onPress={copy}
        >
          Copy
        </Button>
      }
    >
      <textarea ref={box} aria-label={title} readOnly rows={4} value={text} />
    </Section>
  );
}

export function FigureDialog(): ReactElement {
  const study = useShown((_, open) => open);
  const scan = useShown((open) => open);
  const view = useShown((_, __, open) => open);
  const studyView = useStudyStore((state) => state.studyView);
  const [isOfShownFrame, setOfShownFrame] = useState(false);
  const figure = useFigureChoices();
  const { options, experiment, change } = figure;
  const ofExperiment = options.experiment;
  const hasOtherFrame = !ofExperiment && figure.scans.length === 1 && view.frame !== scan.analysis.frame;
  const frame = hasOtherFrame && isOfShownFrame ? view.frame : undefined;
  const request: FigureRequest = { study: study.id, scans: [...figure.scans], frame, options };
  const { made, failure, isCurrent, waiting } = useMade(study, request, makePreview);
  const pictured = frame === undefined ? study : withAnalysis(study, scan.id, { frame });
  const scans = pictured.scans.filter(({ id }) => request.scans.includes(id));
  const problem = ofExperiment ? null : figureSizeProblem(options, figurePanelsOf(pictured, studyView, scans, options));
  const [isSaving, setSaving] = useState(false);
  const save = async (): Promise<void> => {
    const { format } = options;
    setSaving(true);
    await saveMade(
      ofExperiment ? suggestFileName([study.name, 'figure'], format) : nameFor('figure', format, frame),
      () => api.exports.figure.$post({ json: request }),
    ).finally(() => setSaving(false));
  };

  const pixels = made && [options.widthMm, made.heightMm].map((mm) => pixelsOf(mm, options.dpi)).join(' × ');
  const size =
    made &&
    `${options.widthMm} × ${Math.round(made.heightMm)} mm${['png', 'tif'].includes(options.format) ? `, ${pixels} pixels` : ''}`;
  const footer = (
    <>
      <Hint>{!problem && (waiting ?? (isCurrent ? size : 'Drawing the figure…'))}</Hint>
      <Button
        tip="Forget what was chosen here, and show what the window shows"
        disabled={!figure.isChanged}
        onPress={() => change(null)}
      >
        Start again
      </Button>
      <Button
        icon={Download}
        look="primary"
        tip="Save the figure as it is previewed"
        disabled={problem !== null || !isCurrent || !made || isSaving}
        onPress={save}
      >
        {isSaving ? 'Writing…' : 'Save figure'}
      </Button>
    </>
  );
  return (
    <Dialog title="Export figure" width={1120} height="100vh" footer={footer} onClose={closeDialog}>
      <div className={styles.report}>
        <div className={styles.options}>
          {experiment && (
            <ExperimentForm
              experiment={experiment}
              choices={ofExperiment}
              onSwitch={(isOfExperiment) => change({ isOfExperiment })}
              onChange={(chosen) => change({ experiment: chosen })}
            />
          )}
          <FigureForm figure={figure}>
            {hasOtherFrame && (
              <Checkbox
                name={`Of frame ${view.frame}, which is on show`}
                tip={`Otherwise of frame ${scan.analysis.frame}, which is the one that is measured`}
                value={isOfShownFrame}
                onChange={setOfShownFrame}
              />
            )}
          </FigureForm>
        </div>
        <div className={styles.figure} role="region" aria-label="Preview" aria-busy={!isCurrent} tabIndex={0}>
          <div className={styles.sheet}>
            {made && <img src={`data:image/png;base64,${made.png}`} alt={made.caption} />}
            {!made && !failure && !problem && <progress aria-label="Drawing the figure" />}
          </div>
          <MadeNotices failure={problem ?? failure} warnings={made?.warnings} />
          {made && <TextToCopy title="Caption" text={made.caption} />}
          {made && <TextToCopy title="Methods" text={made.methods} />}
        </div>
      </div>
    </Dialog>
  );
}
