export async function buildApp(_root: string): Promise<void> {}
