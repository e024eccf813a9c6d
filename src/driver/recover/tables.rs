//! The hashes and errata of the two programs. Nothing else of them is in promtool.

use super::reference::Reference;

#[rustfmt::skip]
pub(super) static OSI_450: Reference = Reference {
    start: 0x1000,
    len: 470,
    checked_from: 0x1018,
    sha256: "89fdd045d44395c09d699132c16dbd40babaec0c442f26b7e44c9a8a1414cf00",
    hashes: &[
        0x67_32C8_0D7D, 0xA3_6AB8_8113, 0x49_72B9_8D8E, 0x7E_CB91_7163,
        0x11_47B4_D4E8, 0xE1_1D02_B79F, 0x07_A7EF_8432, 0xBE_B45D_DED1,
        0x9C_0A52_DFD5, 0x09_60D8_C029, 0x2C_4068_A940, 0xBF_A5E4_53F4,
        0x7B_A626_3088, 0x73_9517_87BE, 0xA0_47C0_A852, 0xDB_1D3C_1490,
        0x51_1554_BE02, 0x65_B528_019A, 0x39_DCF6_FD9B, 0xC6_1664_10F7,
        0x0E_643B_4022, 0xEC_64EA_1281, 0x71_1217_1DC5, 0xA6_1756_14DC,
        0x62_1328_2497, 0x5F_02A4_705F, 0xBC_A4AA_D0BF, 0x00_B756_745B,
    ],
    errata: &[],
};

#[rustfmt::skip]
pub(super) static VECTOR: Reference = Reference {
    start: 0x2B00,
    len: 770,
    checked_from: 0x2B00,
    sha256: "7d38b01017af4062b6e7adcb0c897298167722b115d0d9962eb2bc657c13d85a",
    hashes: &[
        0x1A_FC0E_1B7A, 0x2F_A6E1_1004, 0x89_C663_F067, 0x4D_3E7D_1B19,
        0x7F_D24E_AC04, 0x00_D4B2_07CE, 0x49_79F5_0276, 0x81_31DA_3966,
        0x18_9D5C_2CF5, 0x7A_FFE8_0785, 0xF2_273A_9AB4, 0xE2_1534_F356,
        0xA5_0E92_0ECD, 0x26_3932_35DC, 0x31_6A84_893F, 0x3D_D0AD_0F7C,
        0x65_F3D6_A8DF, 0xA8_FD38_8440, 0xDD_7DF2_75C4, 0xED_6B5B_12E7,
        0x8A_9B79_5F57, 0x63_1650_A4BD, 0x4E_A02E_E38E, 0x12_113D_7C09,
        0x4A_82EA_FF0E, 0x80_A111_2DF5, 0x29_31E3_F646, 0xA6_2EED_C831,
        0xFE_42AD_D48D, 0xCF_F6FC_49B2, 0x15_28B7_1520, 0x6C_D87F_451C,
        0x91_B391_4B20, 0xBD_1BF3_7ADE, 0x7F_2FA8_86F6, 0x81_6258_1422,
        0xC8_77FB_90B7, 0x83_F43D_E560, 0x37_06E2_DC0E, 0x90_5F27_F4A7,
        0x07_2A4B_9AA9, 0x49_4C5C_15DC, 0x0B_A2C9_BBEF, 0x5B_B5E0_C463,
        0x69_1EA3_EAD3, 0x29_E962_641F, 0x4F_63BF_A2F6, 0xE5_87CA_8717,
        0x44_3661_C96C,
    ],
    // What the known scan lost outright. The search can find these too, but then has no room left
    // for more slips in the same blocks.
    errata: &[
        (0x2BB7, 0x13), (0x2BBE, 0xEB), (0x2C4D, 0x0A),
        (0x2C7C, 0xD6), (0x2C7D, 0x0A), (0x2CE6, 0x77),
    ],
};
