//! Keeps the plan, the layout and the picture, and makes each anew only when what it depends on has changed.

use std::rc::Rc;

use super::choosing;
use super::geometry::Point;
use super::layout::{self, Density, Layout, Terms};
use super::picture::{Filter, Picture};
use super::plan::{self, Plan};
use crate::debugger::{Debugger, Scene};
use crate::discipline::Monitor;
use crate::machine::Reference;

/// What the user has chosen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub is_tree: bool,
    pub density: Option<Density>,
    pub filter: Filter,
    pub folded: Vec<Reference>,
    /// A fold of the plan's own that the user has opened, until the next move.
    pub opened: Option<Reference>,
    /// The step that the boxes are arranged for, in its chapter.
    pub tidied_at: Option<u64>,
}

#[derive(Default)]
pub struct Stage {
    opening: Option<Rc<Plan>>,
    chapter: Option<Rc<Plan>>,
    /// With its step.
    tidied: Option<(u64, Rc<Plan>)>,
    /// With the objects that it is around.
    excursion: Option<(Vec<Reference>, Rc<Plan>)>,
    layout: Option<(Rc<Plan>, Terms, Layout)>,
    /// With its step and its frame.
    picture: Option<((u64, usize, Filter), Picture)>,
}

impl Stage {
    /// The one that was last prepared.
    pub fn picture(&self) -> Option<&Picture> {
        self.picture.as_ref().map(|(_, picture)| picture)
    }

    pub fn prepare(
        &mut self,
        debugger: &Debugger,
        scene: Scene,
        settings: &Settings,
        selected: Option<Reference>,
        room: Point,
    ) -> &Picture {
        let plan = self.plan(debugger, scene, settings, selected);
        let owners = settings.is_tree.then(|| owners(&plan, scene));
        let terms = Terms { room, density: settings.density, folded: settings.folded.clone(), owners };
        if self.layout.take_if(|(old, old_terms, _)| !Rc::ptr_eq(old, &plan) || *old_terms != terms).is_some() {
            self.picture = None;
        }
        let (plan, _, layout) = self.layout.get_or_insert_with(|| {
            let layout = choosing::best_layout(&plan, &terms);
            (plan, terms, layout)
        });
        let key = (scene.state.step(), scene.frame, settings.filter);
        self.picture.take_if(|(old, _)| *old != key);
        &self.picture.get_or_insert_with(|| (key, Picture::new(scene, plan, layout, settings.filter))).1
    }

    /// Folds or unfolds, and says which.
    pub fn fold(&self, object: Reference, settings: &mut Settings) -> Result<&'static str, &'static str> {
        let found = self.layout.as_ref().and_then(|(plan, ..)| Some((plan, plan.position(Some(object))?)));
        let (plan, index) = found.ok_or("the selected object isn't in the picture")?;
        if settings.folded.contains(&object) {
            settings.folded.retain(|&folded| folded != object);
        } else if plan.parts[index].fold.is_some() {
            settings.opened = Some(object);
        } else if layout::hanging_from(plan, index).is_empty() {
            return Err("nothing hangs from this object");
        } else {
            settings.folded.push(object);
            return Ok("folded: Space unfolds it");
        }
        Ok("unfolded")
    }

    fn plan(
        &mut self,
        debugger: &Debugger,
        scene: Scene,
        settings: &Settings,
        selected: Option<Reference>,
    ) -> Rc<Plan> {
        let step = scene.state.step();
        let mut plan = self.opening.get_or_insert_with(|| Rc::new(Plan::opening(debugger))).clone();
        let newest = plan.parts.last().and_then(|part| part.number).unwrap_or_default();
        if !plan.steps.contains(&step) && scene.state.heap().last_number() > newest {
            self.chapter.take_if(|chapter| !chapter.steps.contains(&step));
            plan = self.chapter.get_or_insert_with(|| Rc::new(Plan::chapter(debugger, step))).clone();
        }
        self.tidied.take_if(|(at, _)| Some(*at) != settings.tidied_at);
        if settings.tidied_at == Some(step) && self.tidied.is_none() {
            self.tidied = Some((step, Rc::new(plan.tidied(scene))));
        }
        if let Some((_, tidied)) = self.tidied.as_ref().filter(|(_, tidied)| tidied.steps == plan.steps) {
            plan = tidied.clone();
        }
        // What the user looks at may lie outside the chapter: an opened fold, the selection, an outer frame's objects.
        let is_missing =
            |plan: &Plan, object: Reference| scene.is_shown(object) && plan.position(Some(object)).is_none();
        let mut wanted = Vec::from_iter(settings.opened.filter(|&object| plan::exists(scene, Some(object))));
        if wanted.is_empty() && scene.objects_of(scene.frame).iter().any(|&object| is_missing(&plan, object)) {
            wanted = scene.objects_of(scene.frame);
        }
        if !wanted.is_empty() {
            plan = self.excursion_to(scene, wanted);
        }
        match selected.filter(|&object| is_missing(&plan, object)) {
            Some(object) => {
                match self.excursion.as_ref().filter(|(_, old)| old.steps == (step..=step) && !is_missing(old, object))
                {
                    Some((_, old)) => old.clone(),
                    None => self.excursion_to(scene, vec![object]),
                }
            }
            None => plan,
        }
    }

    fn excursion_to(&mut self, scene: Scene, objects: Vec<Reference>) -> Rc<Plan> {
        self.excursion.take_if(|(old, plan)| *old != objects || !plan.steps.contains(&scene.state.step()));
        let make = || (objects.clone(), Rc::new(Plan::around(scene, &objects)));
        self.excursion.get_or_insert_with(make).1.clone()
    }
}

/// Each part's owner now or, if it is yet to come, its planned one.
fn owners(plan: &Plan, scene: Scene) -> Vec<Option<usize>> {
    let mut owners: Vec<Option<usize>> = vec![None; plan.parts.len()];
    for (index, part) in plan.parts.iter().enumerate() {
        let owner = match part.holder.filter(|_| plan::exists(scene, part.holder)) {
            Some(object) => scene.monitors.object(scene.state, object).owner.map(|owner| owner.object),
            None => part.owner,
        };
        // Unique fields can form a ring, in garbage or in a program that breaks its invariant.
        let owner = owner.and_then(|owner| plan.position(Some(owner)));
        owners[index] =
            owner.filter(|_| std::iter::successors(owner, |&above| owners[above]).all(|above| above != index));
    }
    owners
}
