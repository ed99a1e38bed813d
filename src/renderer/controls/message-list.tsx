import { X } from 'lucide-react';
import { type ReactElement, useId, useLayoutEffect } from 'react';
import { Button } from './button.tsx';
import styles from './message-list.module.css';
import { dismiss, useMessages } from './messages.ts';

/** A modal dialog makes all that is outside it inert, so the messages move to the topmost host. Says if this is it. */
export function useMessageHost(): boolean {
  const id = useId();
  useLayoutEffect(() => {
    useMessages.setState(({ hosts }) => ({ hosts: [...hosts, id] }));
    return () => useMessages.setState(({ hosts }) => ({ hosts: hosts.filter((host) => host !== id) }));
  }, [id]);
  return useMessages(({ hosts }) => hosts.at(-1) === id);
}

export function MessageList(): ReactElement {
  const messages = useMessages((state) => state.messages);
  return (
    <div className={styles.messages} role="log" aria-label="Messages">
      {messages.map(({ id, tone, text, action }) => (
        <div key={id} className={styles.message} data-tone={tone} role={tone === 'error' ? 'alert' : undefined}>
          <p>{text}</p>
          {action && (
            <Button
              tip={action.label}
              onPress={() => {
                dismiss(id);
                action.run();
              }}
            >
              {action.label}
            </Button>
          )}
          <Button icon={X} tip="Dismiss" onPress={() => dismiss(id)} />
        </div>
      ))}
    </div>
  );
}
