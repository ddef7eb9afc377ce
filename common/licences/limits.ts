export const MAX_AGENTS = 1000;
export const MAX_DAYS = 3650;
export const MAX_TOKENS = 100;
export const MAX_PENDING_ORDERS = 10;
