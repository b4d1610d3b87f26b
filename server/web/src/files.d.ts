declare module "*.stl" {
    const bytes: Uint8Array;
    export default bytes;
}
