use crate::program::Program;

/// The sizes are read off the bars, so they show that the last progress came before each end.
#[test]
fn reports_every_download_and_says_that_they_are_simulated() {
    let output = Program::build("downloads").run(&[], b"").success();
    let mut lines: Vec<_> = output.lines().collect();
    assert_eq!(lines.len(), 6, "{output}");
    // The downloads race.
    lines[1..5].sort_unstable();
    assert_eq!(
        lines,
        [
            "These transfers are simulated: nothing is fetched or written.",
            "backup.tar: connection reset after 3.00 MiB",
            "manual.pdf: received 2.00 MiB",
            "photos.zip: received 6.00 MiB",
            "podcast.mp3: received 4.50 MiB",
            "3 of 4 downloads completed.",
        ]
    );
}
