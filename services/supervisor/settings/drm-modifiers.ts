/** A vendor's modifiers. The vendor's number is the top byte. */
function ofVendor(vendor: number, prefix: string, codes: Record<string, number>): [string, bigint][] {
  return Object.entries(codes).map(([name, code]) => [
    `${prefix}${name}`.toUpperCase(),
    (BigInt(vendor) << 56n) | BigInt(code),
  ]);
}

// prettier-ignore
const modifiers = new Map<string, bigint>([
  ['DRM_FORMAT_MOD_INVALID', (1n << 56n) - 1n],
  ...ofVendor(0, 'DRM_FORMAT_MOD_', { LINEAR: 0, NONE: 0 }),
  ...ofVendor(1, 'I915_FORMAT_MOD_', {
    X_TILED: 1, Y_TILED: 2, Yf_TILED: 3, Y_TILED_CCS: 4, Yf_TILED_CCS: 5, Y_TILED_GEN12_RC_CCS: 6,
    Y_TILED_GEN12_MC_CCS: 7, Y_TILED_GEN12_RC_CCS_CC: 8, '4_TILED': 9, '4_TILED_DG2_RC_CCS': 10,
    '4_TILED_DG2_MC_CCS': 11, '4_TILED_DG2_RC_CCS_CC': 12,
  }),
  ...ofVendor(3, 'DRM_FORMAT_MOD_NVIDIA_', {
    TEGRA_TILED: 1, '16BX2_BLOCK_ONE_GOB': 0x10, '16BX2_BLOCK_TWO_GOB': 0x11, '16BX2_BLOCK_FOUR_GOB': 0x12,
    '16BX2_BLOCK_EIGHT_GOB': 0x13, '16BX2_BLOCK_SIXTEEN_GOB': 0x14, '16BX2_BLOCK_THIRTYTWO_GOB': 0x15,
  }),
  ...ofVendor(4, 'DRM_FORMAT_MOD_', { SAMSUNG_64_32_TILE: 1, SAMSUNG_16_16_TILE: 2, GENERIC_16_16_TILE: 2 }),
  ...ofVendor(5, 'DRM_FORMAT_MOD_QCOM_', { COMPRESSED: 1, TILED2: 2, TILED3: 3 }),
  ...ofVendor(6, 'DRM_FORMAT_MOD_VIVANTE_', { TILED: 1, SUPER_TILED: 2, SPLIT_TILED: 3, SPLIT_SUPER_TILED: 4 }),
  ...ofVendor(7, 'DRM_FORMAT_MOD_BROADCOM_', { VC4_T_TILED: 1, SAND32: 2, SAND64: 3, SAND128: 4, SAND256: 5, UIF: 6 }),
  ...ofVendor(8, 'DRM_FORMAT_MOD_ARM_', { '16X16_BLOCK_U_INTERLEAVED': 2 ** 52 + 1 }),
  ...ofVendor(9, 'DRM_FORMAT_MOD_ALLWINNER_', { TILED: 1 }),
]);

/** Reads a name from `drm_fourcc.h`, or a hexadecimal number: AMD's modifiers have no names. */
export function parseModifier(word: string): bigint | null {
  return /^0x[\da-f]{1,16}$/i.test(word) ? BigInt(word) : (modifiers.get(word.toUpperCase()) ?? null);
}
