import { FlaskConical, FolderOpen, Import, Play } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import icon from '../../../assets/icon.svg';
import { Button } from '../controls/button.tsx';
import { Row } from '../controls/layout.tsx';
import { ALL_EXAMPLES, type ExampleId, openExample } from '../features/simulate/simulations.ts';
import { CommandButton } from '../state/command-button.tsx';
import styles from './app.module.css';

function ExampleCard({ id }: { id: ExampleId }): ReactElement {
  const [isBusy, setBusy] = useState(false);
  const { name, description } = ALL_EXAMPLES[id];
  const open = (): Promise<void> => {
    setBusy(true);
    return openExample(id).finally(() => setBusy(false));
  };
  return (
    <section className={styles.card} aria-label={name}>
      <h2>{name}</h2>
      <p>{description}</p>
      <Button
        icon={Play}
        look={id === 'vials' ? 'primary' : undefined}
        tip="Simulate this example and open it"
        disabled={isBusy}
        onPress={open}
      >
        {isBusy ? 'Simulating…' : 'Open example'}
      </Button>
    </section>
  );
}

/** In place of a study while none is open. */
export function Welcome(): ReactElement {
  return (
    <main className={styles.welcome}>
      <header>
        <img src={icon} alt="" width={60} height={60} />
        <div>
          <h1>ZeroPhase</h1>
          <p>Sharpen, compare and measure magnetic particle imaging scans.</p>
        </div>
      </header>
      <div className={styles.cards}>
        {(Object.keys(ALL_EXAMPLES) as ExampleId[]).map((id) => (
          <ExampleCard key={id} id={id} />
        ))}
      </div>
      <section className={styles.card}>
        <h2>Your own scans</h2>
        <p>
          Drop files or folders anywhere in this window: DICOM, MDF (raw x-space scans too), MATLAB, NumPy, NIfTI, NRRD,
          MetaImage, TIFF, PNG, Excel or CSV. The originals are never changed.
        </p>
        <Row>
          <CommandButton id="import-files" icon={Import}>
            Import files…
          </CommandButton>
          <CommandButton id="import-folder" icon={FolderOpen}>
            Import a folder…
          </CommandButton>
          <CommandButton id="simulate" icon={FlaskConical}>
            New simulated study…
          </CommandButton>
        </Row>
      </section>
    </main>
  );
}
