import fc from 'fast-check';

// A fixed seed keeps property tests repeatable. NANO_TEST_SEED explores other inputs.
fc.configureGlobal({ seed: Number(process.env.NANO_TEST_SEED ?? 5297) });
