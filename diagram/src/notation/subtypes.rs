//! The thick lines: from supertypes to subtypes, and from extensible types to their extensions.

use express_parser::model::{Declaration, EntityId, SubtypeConstraintId, SupertypeExpr, Target};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Builder, labels};
use crate::diagram::{Node, Shape, Stroke};

/// A supertype expression as far as the diagram shows it. Each fork has two branches or more.
#[derive(PartialEq)]
enum Tree {
    Leaf(Declaration),
    Fork(Option<char>, Vec<Tree>),
}

impl Tree {
    fn of(expression: &SupertypeExpr, shown: &FxHashSet<Declaration>) -> Option<Self> {
        let (mark, operands) = match expression {
            &SupertypeExpr::Entity(entity) => {
                return shown.get(&entity.into()).copied().map(Self::Leaf);
            }
            SupertypeExpr::OneOf(operands) => (Some('1'), operands),
            SupertypeExpr::And(operands) => (Some('&'), operands),
            SupertypeExpr::AndOr(operands) => (None, operands),
        };
        let mut branches: Vec<_> = operands.iter().filter_map(|it| Self::of(it, shown)).collect();
        if branches.len() > 1 { Some(Self::Fork(mark, branches)) } else { branches.pop() }
    }

    /// Adds its outermost marked forks to `forks`. ANDOR at the top says nothing.
    fn split(self, forks: &mut Vec<Self>) {
        match self {
            Self::Fork(None, branches) => branches.into_iter().for_each(|it| it.split(forks)),
            Self::Fork(..) if !forks.contains(&self) => forks.push(self),
            _ => {}
        }
    }
}

impl Builder<'_> {
    pub(super) fn inheritance(&mut self, shown: impl Iterator<Item = Declaration>) {
        let (mut parents, mut children) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
        for child in shown {
            let supertypes =
                child.as_entity().into_iter().flat_map(|id| &self.library[id].supertypes);
            let base = child.as_type().and_then(|id| self.library[id].based_on());
            let above = supertypes.map(|&id| Declaration::from(id)).chain(base.map(Into::into));
            for parent in above.filter(|&parent| self.draws(child, Some(parent))) {
                if !children.contains_key(&parent) {
                    parents.push(parent);
                }
                children.entry(parent).or_default().push(child);
            }
        }
        for parent in parents {
            let from = self.node(parent);
            let mut free: FxHashSet<_> = children[&parent].iter().copied().collect();
            if let Some(entity) = parent.as_entity() {
                self.constrained_subtypes(entity, from, &mut free);
            }
            let rest = children[&parent].iter().filter(|child| free.contains(child));
            let ends: Vec<_> = rest.map(|&child| self.node(child)).collect();
            self.diagram.branch(from, &ends, Stroke::Thick, None);
        }
    }

    /// Draws the subtypes that a constraint binds, and takes them out of `free`.
    fn constrained_subtypes(
        &mut self,
        entity: EntityId,
        from: usize,
        free: &mut FxHashSet<Declaration>,
    ) {
        let (shown, mut forks) = (free.clone(), Vec::new());
        for rule in self.root.subtype_rules(entity) {
            if let Some(tree) = rule.expression.and_then(|whole| Tree::of(&whole, &shown)) {
                tree.split(&mut forks);
            }
            if let (Some(constraint), Some(cover)) = (rule.declared_by, rule.total_over)
                && cover.iter().all(|&subtype| shown.contains(&subtype.into()))
            {
                for &subtype in &cover {
                    free.remove(&subtype.into());
                }
                self.total_over(from, constraint, &cover);
            }
        }
        for fork in &forks {
            if let Tree::Fork(mark, branches) = fork {
                self.fork(from, *mark, branches, free);
            }
        }
    }

    fn fork(
        &mut self,
        from: usize,
        mark: Option<char>,
        branches: &[Tree],
        free: &mut FxHashSet<Declaration>,
    ) {
        let mut ends = Vec::new();
        for branch in branches {
            ends.push(match branch {
                Tree::Leaf(subtype) => {
                    free.remove(subtype);
                    self.node(*subtype)
                }
                Tree::Fork(mark, branches) => {
                    let junction = self.diagram.add(Node::new(Shape::Junction, String::new()));
                    self.fork(junction, *mark, branches, free);
                    junction
                }
            });
        }
        self.diagram.branch(from, &ends, Stroke::Thick, mark);
    }

    fn total_over(&mut self, from: usize, constraint: SubtypeConstraintId, cover: &[EntityId]) {
        let oval = self.diagram.add(Node {
            caption: Some("TOTAL_OVER".to_owned()),
            target: Some(Target::Declaration(constraint.into())),
            ..Node::new(Shape::TotalOver, labels::name(&self.library[constraint].name))
        });
        self.diagram.branch(from, &[oval], Stroke::Thick, None);
        let ends: Vec<_> = cover.iter().map(|&subtype| self.node(subtype)).collect();
        self.diagram.branch(oval, &ends, Stroke::Thick, None);
    }
}
