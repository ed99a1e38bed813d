import './app/without-eval.ts';
import './app/theme.css';
import { createRoot } from 'react-dom/client';
import { App } from './app/app.tsx';
import { CrashGuard } from './app/crash-guard.tsx';
import { start } from './app/start.ts';

createRoot(document.getElementById('root') as HTMLElement).render(
  <CrashGuard>
    <App />
  </CrashGuard>,
);
start();
