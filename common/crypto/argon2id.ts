// Loading this file on demand, and not the package, lets the bundler drop the package's twenty other hashes.
export { argon2id } from 'hash-wasm';
