import { useState, type ReactElement } from 'react';
import { Button, type ButtonProps } from './button.tsx';
import { Dialog } from './dialog.tsx';
import { Section } from './layout.tsx';

/** A button that asks first, since what it does cannot be undone, or can be only while the study stays open. */
export function ConfirmButton({
  question,
  isUndoable = false,
  action = isUndoable ? 'Delete' : 'Delete for good',
  onPress,
  ...button
}: ButtonProps & { question: string; isUndoable?: boolean; action?: string }): ReactElement {
  const [isAsking, setAsking] = useState(false);
  const close = (): void => setAsking(false);
  const confirm = (): unknown => {
    close();
    return onPress();
  };
  const lasting = isUndoable ? 'Undo takes it back while this study stays open' : 'This cannot be undone';
  const footer = (
    <>
      <Button tip="Leave everything as it is" onPress={close}>
        Cancel
      </Button>
      <Button look="primary" tip={lasting} onPress={confirm}>
        {action}
      </Button>
    </>
  );
  return (
    <>
      <Button {...button} onPress={() => setAsking(true)} />
      {isAsking && (
        <Dialog title={`${action}?`} width={420} footer={footer} onClose={close}>
          <Section>
            <p style={{ overflowWrap: 'anywhere' }}>
              {question} {lasting}.
            </p>
          </Section>
        </Dialog>
      )}
    </>
  );
}
