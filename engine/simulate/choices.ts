export const ENGINE_CHOICES = ['auto', 'object', 'flow'] as const;
export type EngineChoice = (typeof ENGINE_CHOICES)[number];

export const DEFAULT_SEED = 1;
export const MAX_SEED = 2 ** 32 - 1;
