import { Component, type ReactNode } from 'react';
import { messageOf } from '../../core/errors.ts';
import { flushEdits } from '../api/saving.ts';
import { Button } from '../controls/button.tsx';
import { Notice, Row } from '../controls/layout.tsx';
import { closeStudy } from '../state/study/open-study.ts';
import styles from './app.module.css';
import { logError } from './error-log.ts';

/** Without the study, or one that cannot be drawn would stop the window again at every start. */
async function restart(): Promise<void> {
  closeStudy();
  await flushEdits();
  location.reload();
}

/** Stands in for the window if drawing it fails. Edits that are on their way are still stored. */
export class CrashGuard extends Component<{ children: ReactNode }, { cause: string | null }> {
  override state: { cause: string | null } = { cause: null };

  static getDerivedStateFromError(error: unknown): { cause: string } {
    return { cause: messageOf(error) };
  }

  override componentDidCatch(error: unknown): void {
    logError(error);
  }

  override render(): ReactNode {
    if (this.state.cause === null) return this.props.children;
    return (
      <main className={styles.welcome}>
        <h1>The window has stopped</h1>
        <Notice tone="error">{this.state.cause}</Notice>
        <p>Your studies are not affected.</p>
        <Row>
          <Button look="primary" tip="Load the window again, with no study open" onPress={restart}>
            Restart the window
          </Button>
        </Row>
      </main>
    );
  }
}
