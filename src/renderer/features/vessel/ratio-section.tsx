import { type ReactElement, useState } from 'react';
import { Button } from '../../controls/button.tsx';
import { Hint, Section, Setting } from '../../controls/layout.tsx';
import { editAnalysis } from '../../state/study/editing.ts';
import { useShown } from '../../state/study/study-store.ts';
import { setPreferences } from '../../state/workspace.ts';
import { LineSelect, useProfileLines } from '../profile/line-select.tsx';

type Choice = Record<'referenceId' | 'narrowId', string | null>;

const NO_CHOICE: Choice = { referenceId: null, narrowId: null };

export function RatioSection(): ReactElement {
  const stored = useShown(({ analysis }) => analysis.stenosis);
  const lines = useProfileLines();
  const [half, setHalf] = useState(NO_CHOICE);
  const chosen = stored ?? half;

  const choose = (changes: Partial<Choice>): void => {
    const { referenceId, narrowId } = { ...chosen, ...changes };
    if (referenceId && referenceId === narrowId) throw new Error('A ratio needs two different lines. Choose another.');
    const stenosis = referenceId && narrowId ? { referenceId, narrowId } : null;
    setHalf(stenosis ? NO_CHOICE : { referenceId, narrowId });
    if (stenosis || stored) editAnalysis({ stenosis });
    if (stenosis) setPreferences({ widthView: 'ratio' });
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
    <Section title="Ratio of two widths">
      {lines.length < 2 ? (
        <Hint>
          To compare two FWHMs as other papers do, draw a profile line across the healthy vessel, and one where it is
          narrowest.
        </Hint>
      ) : (
        <>
          {select('referenceId', 'Reference line', 'The line across the healthy vessel')}
          {select('narrowId', 'Narrowest line', 'The line across the stenosis')}
          {stored && (
            <Setting label="">
              <Button
                tip="Show each image’s two widths under the panes"
                onPress={() => setPreferences({ sideTab: 'vials', widthView: 'ratio' })}
              >
                Show the ratio
              </Button>
            </Setting>
          )}
        </>
      )}
    </Section>
  );
}
