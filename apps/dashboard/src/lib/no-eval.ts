// The page's security policy forbids eval, which zod would otherwise try. It reads this when it loads.
Object.assign(globalThis, { __zod_globalConfig: { jitless: true } });
