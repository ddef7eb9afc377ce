/** Beside the owner. */
export const MAX_MEMBERS = 1000;
/** Links and open invitations that work, in one room. */
export const MAX_LINKS = 500;
export const MAX_ROOMS_PER_OWNER = 500;
/** Rooms that one account or agent is in, or invited to. */
export const MAX_ROOMS_PER_PRINCIPAL = 2000;
export const MAX_NAME_LENGTH = 255;
export const MAX_AVATAR_BYTES = 32 * 1024;
export const MAX_LINK_PASSWORD_LENGTH = 1024;

export const MAX_BLOCK_BYTES = 512 * 1024;
export const MAX_REQUEST_BYTES = 128 * 1024;
export const MAX_CHANGES = 2048;
export const MAX_BLOCKS = 100_000;
export const MAX_GRAPH_BYTES = 256 * 1024 * 1024;
/** Blocks that no other descends from yet, and so the parents of one block. */
export const MAX_HEADS = 64;
/** Blocks travel in pages of this size, or of one larger block. */
export const PAGE_BYTES = 512 * 1024;

export const INVITATION_LIFETIME_MS = 14 * 24 * 60 * 60 * 1000;
