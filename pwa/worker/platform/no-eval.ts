import * as z from 'zod';

// The content security policy forbids `new Function`, which zod would try as each schema is made.
z.config({ jitless: true });
