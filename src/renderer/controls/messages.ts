import { create } from 'zustand';
import { CancelledError, messageOf } from '../../core/errors.ts';

const LIFE_MS = { note: 7000, warning: 15_000 };
const SEEN_AFTER_MS = 1000;
const MAX_MESSAGES = 4;

export interface Message {
  id: string;
  tone: 'note' | 'warning' | 'error';
  text: string;
  toldAt: number;
  action?: { label: string; run: () => void };
}

/** `hosts` are the places that can show the messages, with the topmost last. */
export const useMessages = create<{ messages: Message[]; hosts: string[] }>(() => ({ messages: [], hosts: [] }));

/** The API's messages follow a file's name on the command line, so they may start in lower case. */
export function asSentence(text: string): string {
  return /^[a-z]+[ ,]/.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
}

export function dismiss(id: string): void {
  useMessages.setState(({ messages }) => ({ messages: messages.filter((message) => message.id !== id) }));
}

/** Dismisses the messages of a tone, or of any, that the user has had time to see. One that offers an action stays. */
export function dismissOld(tone?: Message['tone']): void {
  for (const { id, toldAt, action, tone: own } of useMessages.getState().messages)
    if (!action && own === (tone ?? own) && Date.now() - toldAt > SEEN_AFTER_MS) dismiss(id);
}

/** An error stays until it is dismissed, or the user goes on. The others go by themselves. */
export function tell(tone: Message['tone'], text: string, action?: Message['action']): void {
  const message = { id: crypto.randomUUID(), tone, text: asSentence(text), toldAt: Date.now(), action };
  useMessages.setState(({ messages }) => ({
    messages: [...messages.filter((other) => other.text !== message.text), message].slice(-MAX_MESSAGES),
  }));
  if (tone !== 'error') setTimeout(() => dismiss(message.id), LIFE_MS[tone]);
}

export function tellFailure(error: unknown): void {
  if (!(error instanceof CancelledError)) tell('error', messageOf(error));
  // These are faults of the program. Reported as uncaught, they reach the error log.
  if (error instanceof TypeError || error instanceof RangeError) reportError(error);
}

/** Does what the user asked for, and tells them if it fails. */
export function attempt(action: () => unknown): void {
  try {
    void Promise.resolve(action()).catch(tellFailure);
  } catch (error) {
    tellFailure(error);
  }
}
