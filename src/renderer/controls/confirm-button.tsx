import { useState, type ReactElement } from 'react';
import { Button, type ButtonProps } from './button.tsx';
import { Dialog } from './dialog.tsx';
import { Section } from './layout.tsx';

/** A button for what cannot be undone. It asks first. */
export function ConfirmButton({
  question,
  action = 'Delete for good',
  onPress,
  ...button
}: ButtonProps & { question: string; action?: string }): ReactElement {
  const [isAsking, setAsking] = useState(false);
  const close = (): void => setAsking(false);
  const confirm = (): unknown => {
    close();
    return onPress();
  };
  const footer = (
    <>
      <Button tip="Leave everything as it is" onPress={close}>
        Cancel
      </Button>
      <Button look="primary" tip="This cannot be undone" onPress={confirm}>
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
            <p style={{ overflowWrap: 'anywhere' }}>{question} This cannot be undone.</p>
          </Section>
        </Dialog>
      )}
    </>
  );
}
