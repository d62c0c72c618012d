//! The table with which AVX2 turns a mask into positions, eight bits at a time.

/// For each byte, the places of its bits, lowest first.
pub(super) static PLACES: [[u8; 8]; 256] = {
    let mut places = [[0; 8]; 256];
    let mut byte = 0;
    while byte < 256 {
        let (mut left, mut count) = (byte, 0);
        while left != 0 {
            places[byte][count] = usize::trailing_zeros(left) as u8;
            (left, count) = (left & (left - 1), count + 1);
        }
        byte += 1;
    }
    places
};
