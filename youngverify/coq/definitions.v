(* Written by youngverify. The definitions come first, then the rules of proof as lemmas, and then the claims.
   To know what is proved, read the definitions and each line from Theorem to Proof. *)

(* One text serves Coq 8.16 to Rocq 9, so the advice of later versions on names and notations is switched off. *)
Set Warnings "-unknown-warning,-stdlib-vector,-deprecated-from-Coq,-notation-for-abbreviation".
From Coq Require Fin.
From Coq Require Import ZArith Reals Lra Lia List FunctionalExtensionality Classical.
Open Scope R_scope.

(** * Definitions *)

Definition vec (n : nat) := Fin.t n -> R.

Declare Scope vec_scope.
Delimit Scope vec_scope with V.
Bind Scope vec_scope with vec.

Definition origin {n} : vec n := fun _ => 0.
Definition vadd {n} (u v : vec n) : vec n := fun i => u i + v i.
Definition vsub {n} (u v : vec n) : vec n := fun i => u i - v i.
Definition vopp {n} (u : vec n) : vec n := fun i => - u i.
Definition scale {n} (c : R) (u : vec n) : vec n := fun i => c * u i.

Notation "0" := origin : vec_scope.
Notation "u + v" := (vadd u v) : vec_scope.
Notation "u - v" := (vsub u v) : vec_scope.
Notation "- u" := (vopp u) : vec_scope.
Notation "c * u" := (scale c u) : vec_scope.
Notation "u / c" := (scale (/ c) u) : vec_scope.

(* The sum over all coordinates. *)
Fixpoint total {n} : (Fin.t n -> R) -> R :=
  match n with O => fun _ => 0 | S _ => fun u => u Fin.F1 + total (fun i => u (Fin.FS i)) end.
Definition dot {n} (u v : vec n) : R := total (fun i => u i * v i).

(* Steps are integers. [sum a b t] adds t i over a <= i < b, and [c ** k] is a power with an integer exponent. *)
Notation "x [ i ]" := (x i%Z) (at level 1, left associativity, only parsing).
Notation "c ** k" := (powerRZ c k) (at level 30, right associativity) : R_scope.
Fixpoint sum_from (a : Z) (count : nat) (t : Z -> R) : R :=
  match count with O => 0 | S m => sum_from a m t + t (a + Z.of_nat m)%Z end.
Definition sum (a b : Z) (t : Z -> R) : R := sum_from a (Z.to_nat (b - a)) t.
Definition vsum {n} (a b : Z) (t : Z -> vec n) : vec n := fun c => sum a b (fun i => t i c).

(* A matrix is the list of its rows. *)
Definition only {n} (a : vec n) : list (vec n) := a :: nil.
Definition null {n} (M : list (vec n)) (x : vec n) : Prop := forall a, In a M -> dot x a = 0.
Inductive row {n} (M : list (vec n)) : vec n -> Prop :=
  | row_origin : row M 0
  | row_more c a z : In a M -> row M z -> row M (c * a + z).
Definition spans_null {n} (B A : list (vec n)) : Prop := forall x, row B x <-> null A x.

(* The generator: a strictly convex, differentiable h on an open convex set of R^n, the points that lie [inside].
   grad_h need only give the derivative along each line. psi undoes - grad_h, which is one-to-one for any such h. *)
Class Setting := {
  dimension : nat;
  inside : vec dimension -> Prop;
  h : vec dimension -> R;
  grad_h : vec dimension -> vec dimension;
  psi : vec dimension -> vec dimension;
  inside_open : forall x, inside x -> exists e, 0 < e /\ forall d, dot d d < e -> inside (x + d)%V;
  inside_between : forall x y t, inside x -> inside y -> 0 <= t <= 1 -> inside (t * x + (1 - t) * y)%V;
  h_strictly_convex : forall x y t, inside x -> inside y -> x <> y -> 0 < t < 1 ->
    h (t * x + (1 - t) * y)%V < t * h x + (1 - t) * h y;
  h_derivative : forall x d, inside x -> derivable_pt_lim (fun t => h (x + t * d)%V) 0 (dot d (grad_h x));
  psi_inverse : forall x, inside x -> psi (- grad_h x)%V = x
}.
Notation vector := (vec dimension).

Section Definitions.
Context {setting : Setting}.

Definition phi (x : vector) : vector := (- grad_h x)%V.
Definition inside_dual (z : vector) : Prop := exists x, inside x /\ z = phi x.

Definition Phi (x : vector) : R := - h x.
Definition Psi (z : vector) : R := dot (psi z) z - Phi (psi z).
Definition S (x z : vector) : R := dot x z - Phi x - Psi z.
Definition bregman (f : vector -> R) (g : vector -> vector) (x y : vector) : R := f x - f y - dot (x - y) (g y).
Definition D (x y : vector) : R := bregman h grad_h x y.

(* The sets P and D, through any point x0 or z0. *)
Definition primal_feasible (A : list vector) (x0 x : vector) : Prop := inside x /\ null A (x - x0).
Definition dual_feasible (A : list vector) (z0 z : vector) : Prop := inside_dual z /\ row A (z - z0).

(* Only the values of a function inside the domain count. *)
Definition gradient (f : vector -> R) (g : vector -> vector) : Prop :=
  forall x d : vector, inside x -> derivable_pt_lim (fun t => f (x + t * d)%V) 0 (dot d (g x)).
Definition convex (f : vector -> R) : Prop :=
  forall x y t, inside x -> inside y -> 0 <= t <= 1 -> f (t * x + (1 - t) * y)%V <= t * f x + (1 - t) * f y.
Definition subgradient (s : vector) (f : vector -> R) (x : vector) : Prop :=
  forall y, inside y -> f x + dot (y - x) s <= f y.

Definition member (x : vector) (C : vector -> Prop) : Prop := C x.
Definition convex_set (C : vector -> Prop) : Prop :=
  forall x y t, member x C -> member y C -> 0 <= t <= 1 -> member (t * x + (1 - t) * y) C.
Definition projection (p : vector) (C : vector -> Prop) (y : vector) : Prop :=
  inside p /\ member p C /\ forall u, inside u -> member u C -> D p y <= D u y.

End Definitions.
