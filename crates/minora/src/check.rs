/// x
pub struct Verdict;
