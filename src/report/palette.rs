//! The colours of charts and maps.

/// The palette of Okabe and Ito, for readers with any colour vision, without its faint yellow.
pub(super) const COLOURS: [(u8, u8, u8); 7] = [
    (0, 0, 0),
    (213, 94, 0),
    (0, 114, 178),
    (0, 158, 115),
    (204, 121, 167),
    (230, 159, 0),
    (86, 180, 233),
];

/// For the sites of a map: the colours of Okabe and Ito, and darker ones. Grey is for the unserved.
pub(super) const TINTS: [[u8; 3]; 10] = [
    [213, 94, 0],
    [0, 114, 178],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [136, 34, 85],
    [153, 153, 51],
    [51, 34, 136],
    [102, 51, 0],
];
