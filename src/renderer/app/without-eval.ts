import { z } from 'zod';

// Zod probes for eval as soon as a schema is built, which the content security policy would report.
z.config({ jitless: true });
