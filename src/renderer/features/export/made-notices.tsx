import type { ReactElement } from 'react';
import { Notice, Section } from '../../controls/layout.tsx';
import { asSentence } from '../../controls/messages.ts';

interface NoticesProps {
  failure: string | null;
  warnings?: readonly string[];
}

/** Why a preview failed, or what its reader should know. */
export function MadeNotices({ failure, warnings = [] }: NoticesProps): ReactElement | null {
  if (!failure && warnings.length === 0) return null;
  return (
    <Section>
      {failure && <Notice tone="error">{asSentence(failure)}</Notice>}
      {warnings.map((warning, index) => (
        <Notice key={index} tone="warning">
          {warning}
        </Notice>
      ))}
    </Section>
  );
}
