// The module that wasm-bindgen writes beside these scripts.
export default function init(options: { module_or_path: Uint8Array }): Promise<unknown>;
