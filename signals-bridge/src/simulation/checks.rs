//! The promises that every run must keep.

use super::{report::Report, scenario::Scenario, wire::Break};

type Check = Result<(), String>;

pub fn all(scenario: &Scenario, report: &Report) -> Check {
    healthy_peers_stay(report)?;
    dead_peers_are_noticed(scenario, report)?;
    nothing_is_lost_in_silence(scenario, report)
}

/// A peer that makes progress is never dropped.
fn healthy_peers_stay(report: &Report) -> Check {
    for (name, side) in report.sides() {
        match (&side.end, report.cut_at) {
            (Some((at, Err(error))), cut_at) if cut_at.is_none_or(|cut_at| *at < cut_at) => {
                return Err(format!("the {name} dropped a healthy peer at {at:?}: {error}"));
            }
            (_, None) if !side.faults.is_empty() => {
                return Err(format!("the {name} had faults on a sound wire: {:?}", side.faults));
            }
            _ => {}
        }
    }
    Ok(())
}

/// Each side ends within the stall timeout and a quarter, once it has delivered what had arrived.
fn dead_peers_are_noticed(scenario: &Scenario, report: &Report) -> Check {
    let allowed = scenario.limits().stall_timeout * 5 / 4;
    for (name, side) in report.sides() {
        let Some((ended_at, _)) = side.end else { return Err(format!("the {name} never ended")) };
        let Some(cut_at) = report.cut_at else { continue };
        let taken = ended_at.saturating_sub(cut_at.max(side.busy_until));
        if taken > allowed {
            return Err(format!("the {name} took {taken:?} to notice a dead peer"));
        }
    }
    Ok(())
}

/// What arrives is a prefix of what was sent. If it is not all, both sides end with an error.
///
/// A sender that has written all and closed is excused if the wire then ends cleanly, since it
/// cannot tell that from a receiver that read all and exited.
fn nothing_is_lost_in_silence(scenario: &Scenario, report: &Report) -> Check {
    let (count, sent) = (report.received.len(), scenario.items);
    let is_wrong = |&index: &usize| index >= sent || report.received[index] != scenario.item(index);
    if let Some(index) = (0..count).find(is_wrong) {
        return Err(format!("item {index} is not the one that was sent"));
    }
    let is_excused = |name| name == "sender" && matches!(scenario.cut, Some((_, Break::End)));
    match report
        .sides()
        .into_iter()
        .find(|(name, side)| side.error().is_none() && !is_excused(*name))
    {
        Some((name, _)) if count < sent => {
            Err(format!("the {name} ended well, but only {count} of {sent} items arrived"))
        }
        _ => Ok(()),
    }
}
