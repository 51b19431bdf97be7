(* The inaccuracy of vectors, and one row action step: it exists, is unique, and obeys Pythagoras. *)

From Coq Require Import Arith Reals Lra Lia ClassicalEpsilon.
From Coquelicot Require Import Coquelicot.
From Young Require Import Statements Vectors Curve Limits.

(* What the proofs use of an admissible problem. Its mirror image has it too. *)
Record regular p : Prop := {
  on_curve : curve (phi p) (psi p);
  x_hat_positive : all_positive (n p) (x_hat p);
  z_hat_positive : all_positive (n p) (z_hat p) }.

Lemma admissible_regular p : admissible p -> regular p.
Proof. intros (? & ? & ? & ?). split; auto using class_curve. Qed.

Lemma map_positive {f g} (C : curve f g) n v : all_positive n v -> all_positive n (map f v).
Proof. intros P j Hj. apply C; auto. Qed.

(* One coordinate of the equation of a step, with ψ cut off below some c, so that it is continuous for all t.
   Where the cut acts, the term is too low for the others to make up. *)
Definition cut_off (g : R -> R) a x z low (h : R -> R) :=
  continuity h /\ eventually (fun i => h (INR i) <= 0) /\ h 0 = a * (g z - x) /\
  forall t, 0 <= t -> h t <= h 0 /\ (low <= h t -> 0 < z + t * a /\ h t = a * (g (z + t * a) - x)).

Lemma cut_off_exists {f g} (C : curve f g) a x z low : 0 < x -> 0 < z -> low <= 0 -> exists h, cut_off g a x z low h.
Proof.
  intros Hx Hz Hlow. pose proof (curve_mirror C) as C'.
  assert (exists c, 0 < c <= z /\ (a < 0 -> a * (g c - x) < low)) as (c & Hc & Cut).
  { destruct (Rlt_dec a 0) as [Ha|]; [|exists z; lra].
    assert (E : a * ((low - 1) / a) = low - 1) by (field; lra). set (y := (low - 1) / a) in *.
    assert (Hy : 0 < x + y) by nra. pose proof (Rmin_pos _ _ Hz (f_positive _ _ C _ Hy)) as P.
    exists (Rmin z (f (x + y))). split; [auto using Rmin_l|].
    pose proof (f_nonincreasing C' _ _ P (Rmin_r _ _)) as L. rewrite (g_f C) in L by auto. nra. }
  exists (fun t => a * (g (Rmax c (z + t * a)) - x)). unfold cut_off.
  assert (E0 : Rmax c (z + 0 * a) = z) by (rewrite Rmax_right; lra). rewrite E0.
  split; [|split; [|split; auto]].
  - intros t. apply (continuity_pt_scal (fun t => g _ - x)), continuity_pt_minus; [|now apply continuity_pt_const].
    apply (continuity_pt_comp (fun t => Rmax c (z + t * a)) g).
    + apply (continuity_pt_ext (fun t => (c + (z + t * a) + Rabs (c - (z + t * a))) / 2)); [|reg].
      intros s. unfold Rmax, Rabs. destruct Rle_dec, Rcase_abs; lra.
    + apply continuity_pt_filterlim, (f_continuous C'). pose proof (Rmax_l c (z + t * a)). lra.
  - assert (Large : forall M, eventually (fun i => M < INR i)) by exact (proj2 (is_lim_seq_spec _ _) is_lim_seq_INR).
    destruct (Rtotal_order a 0) as [Ha|[->|Ha]]; [|exists O; intros; lra|].
    + generalize (Large ((z - c) / - a)). apply filter_imp. intros i Hi. apply Rlt_div_l in Hi; [|lra].
      rewrite Rmax_left; lra.
    + generalize (Large (f x / a)). apply filter_imp. intros i Hi. apply Rlt_div_l in Hi; [|lra].
      pose proof (Rmax_r c (z + INR i * a)).
      pose proof (f_nonincreasing C' (f x) (Rmax c (z + INR i * a)) (f_positive _ _ C x Hx) ltac:(lra)) as L.
      rewrite (g_f C) in L by auto. nra.
  - intros t Ht. destruct (Rlt_dec a 0) as [Ha|Ha].
    + assert (g z <= g (Rmax c (z + t * a))).
      { apply (f_nonincreasing C'); unfold Rmax; destruct Rle_dec; nra. }
      split; [nra|]. unfold Rmax. destruct Rle_dec; lra.
    + rewrite Rmax_right by nra. pose proof (f_nonincreasing C' z (z + t * a) Hz ltac:(nra)). nra.
Qed.

Section Steps.
  Context {p : problem} (Reg : regular p).
  Local Notation n := (n p).
  Local Notation ψ := (psi p).
  Let C := on_curve p Reg.

  Lemma psi_positive z : all_positive n z -> all_positive n (map ψ z).
  Proof. apply (map_positive (curve_mirror C)). Qed.

  Lemma Sn_equal x z x' z' : equal n x x' -> equal n z z' -> Sn p x z = Sn p x' z'.
  Proof. intros X Z. apply sum_ext. intros j Hj. now rewrite X, Z. Qed.

  Lemma Sn_nonneg x z : all_positive n x -> all_positive n z -> 0 <= Sn p x z.
  Proof. intros X Z. apply sum_nonneg. intros. apply (young C); auto. Qed.

  Lemma S1_le_Sn x z j : all_positive n x -> all_positive n z -> (j < n)%nat ->
    0 <= S1 (phi p) ψ (x j) (z j) <= Sn p x z.
  Proof.
    intros X Z Hj. split; [|apply (term_le_sum n (fun j => S1 _ _ (x j) (z j)))]; auto using (young C).
  Qed.

  Lemma Sn_on_curve x z : equal n x (map ψ z) -> Sn p x z = 0.
  Proof. intros E. apply sum_zero. intros j Hj. rewrite E by auto. exact (S1_on_curve (z j)). Qed.

  Lemma Sn_vanishes x z : all_positive n x -> all_positive n z -> Sn p x z <= 0 -> equal n x (map ψ z).
  Proof. intros X Z E j Hj. apply (young_equality C); auto. pose proof (S1_le_Sn x z j X Z Hj). lra. Qed.

  Lemma four_point x z x' z' : all_positive n x -> all_positive n z -> all_positive n x' -> all_positive n z' ->
    Sn p x z + Sn p x' z' = Sn p x z' + Sn p x' z + dot n (diff x x') (diff z z').
  Proof.
    unfold Sn, dot, diff, all_positive. induction n as [|k IH]; intros X Z X' Z'; simpl; [ring|].
    pose proof (four_point_1 C (x k) (z k) (x' k) (z' k)) as E.
    lapply IH; auto. intros IH'. specialize (IH' ltac:(auto) ltac:(auto) ltac:(auto)).
    specialize (E ltac:(auto) ltac:(auto) ltac:(auto) ltac:(auto)). lra.
  Qed.

  (* z moves along a, until ψ(z) meets the row. *)
  Definition step a z z' := all_positive n z' /\ (exists t, equal n z' (fun j => z j + t * a j)) /\
    dot n a (map ψ z') = dot n a (x_hat p).

  Lemma pythagoras a z z' x : all_positive n z -> step a z z' ->
    all_positive n x -> dot n a x = dot n a (x_hat p) -> Sn p x z = Sn p x z' + Sn p (map ψ z') z.
  Proof.
    intros Z (Z' & [t Along] & Meets) X Row.
    pose proof (four_point x z _ z' X Z (psi_positive _ Z') Z') as E.
    rewrite (Sn_on_curve (map ψ z') z') in E by apply equal_refl.
    replace (dot n (diff x _) _) with (- t * dot n a (diff x (map ψ z'))) in E.
    - rewrite dot_diff, Meets, Row in E. lra.
    - symmetry. apply sum_scale. intros j Hj. unfold diff. rewrite (Along j Hj). ring.
  Qed.

  (* The intermediate value theorem, for the sum of the cut-off terms. *)
  Lemma forward_step_exists a z :
    all_positive n z -> 0 <= dot n a (diff (map ψ z) (x_hat p)) -> exists z', step a z z'.
  Proof.
    intros Z Start. set (size j := Rabs (a j * (ψ (z j) - x_hat p j))).
    assert (Size : 0 <= sum n size) by (apply sum_nonneg; intros; apply Rabs_pos).
    destruct (choice (fun j h => (j < n)%nat -> cut_off ψ (a j) (x_hat p j) (z j) (- sum n size) h)) as [h H].
    { intros j. destruct (lt_dec j n) as [Hj|]; [|now exists (fun t => t)].
      destruct (cut_off_exists C (a j) (x_hat p j) (z j) (- sum n size)) as [h H]; [now apply Reg|auto|lra|eauto]. }
    set (total t := sum n (fun j => h j t)).
    assert (Continuous : continuity total).
    { assert (Each : forall j, (j < n)%nat -> continuity (h j)) by apply H. clear - Each. subst total.
      induction n; simpl; [now apply continuity_const|apply continuity_plus; auto]. }
    assert (AtStart : 0 <= total 0) by (unfold total; erewrite sum_ext; [exact Start|intros; now apply H]).
    destruct (eventually_all n (fun j i => h j (INR i) <= 0)) as [N Far]; [apply H|].
    assert (AtEnd : total (INR N) <= 0) by (rewrite <- (sum_zero n (fun _ => 0)); auto; apply sum_le; auto).
    destruct (IVT_cor total 0 (INR N) Continuous (pos_INR N)) as (t & [Ht _] & Root); [nra|].
    assert (Uncut : forall j, (j < n)%nat -> 0 < z j + t * a j /\ h j t = a j * (ψ (z j + t * a j) - x_hat p j)).
    { intros j Hj. apply H; auto.
      assert (L : size j - h j t <= sum n (fun j => size j - h j t)).
      { apply (term_le_sum n (fun j => size j - h j t)); auto. intros k Hk.
        destruct (H k Hk) as (_ & _ & E & Falls). destruct (Falls t Ht) as [Lower _].
        unfold size. rewrite <- E. pose proof (Rle_abs (h k 0)). lra. }
      rewrite (sum_linear n size (fun j => h j t) _ (-1)) in L by (intros; ring).
      assert (0 <= size j) by apply Rabs_pos. unfold total in Root. lra. }
    exists (fun j => z j + t * a j). split; [exact (fun j Hj => proj1 (Uncut j Hj))|]. split; [now exists t|].
    apply Rminus_diag_uniq. rewrite <- dot_diff, <- Root. apply sum_ext. intros j Hj. symmetry. now apply Uncut.
  Qed.

  Lemma step_exists a z : all_positive n z -> exists z', step a z z'.
  Proof.
    intros Z. destruct (Rle_dec 0 (dot n a (diff (map ψ z) (x_hat p)))) as [|Negative].
    { now apply forward_step_exists. }
    assert (Flip : forall v, dot n (fun j => - a j) v = -1 * dot n a v) by (intros; apply sum_scale; intros; ring).
    destruct (forward_step_exists (fun j => - a j) z Z) as (z' & Z' & [t Along] & Meets); [rewrite Flip; lra|].
    rewrite !Flip in Meets. exists z'. repeat split; [auto| |lra].
    exists (- t). intros j Hj. rewrite Along by auto. ring.
  Qed.

  (* By Pythagoras, ψ(z') is the only minimiser that Algorithm 1 can pick. *)
  Lemma primal_step_unique a target z z' : all_positive n z -> dot n a target = dot n a (x_hat p) ->
    step a z z' -> forall w, primal_step p a target z w <-> equal n w z'.
  Proof.
    intros Z Target Step w. pose proof Step as (Z' & _ & Meets). pose proof (psi_positive _ Z') as X'.
    unfold primal_step. rewrite Target. split.
    - intros (x & [[X Row] Least] & E) j Hj. specialize (Least _ (conj X' Meets)).
      rewrite (pythagoras a z z' x) in Least by auto. rewrite E by auto. unfold map at 1.
      rewrite (Sn_vanishes x z' X Z' ltac:(lra) j Hj). apply C; auto.
    - intros E. exists (map ψ z'). repeat split; auto.
      + intros x [X Row]. rewrite (pythagoras a z z' x) by auto. pose proof (Sn_nonneg x z' X Z'). lra.
      + intros j Hj. unfold map. rewrite (f_g _ _ C); auto.
  Qed.

  Lemma primal_step_is_step a target z z' : all_positive n z -> dot n a target = dot n a (x_hat p) ->
    primal_step p a target z z' <-> step a z z'.
  Proof.
    intros Z Target. split; [|intros Step; now apply (primal_step_unique a target z z')].
    destruct (step_exists a z Z) as [w Step]. rewrite (primal_step_unique a target z w) by auto.
    destruct Step as (W & [t Along] & Meets). intros E. split; [now apply (positive_equal _ _ w)|]. split.
    - exists t. intros j Hj. rewrite E; auto.
    - rewrite <- Meets. apply dot_equal. intros j Hj. unfold map. now rewrite E.
  Qed.
End Steps.
