(* The dual algorithm is Algorithm 1 on the mirrored problem, and Algorithm 2 runs the two side by side. *)

From Coq Require Import Reals Lia.
From Coquelicot Require Import Coquelicot.
From Young Require Import Statements Vectors Curve Steps Runs Convergence Duality.

Definition mirror p q B := Build_problem (psi p) (phi p) (n p) q B (z_hat p) (x_hat p).

Section Mirror.
  Context {p : problem} (Reg : regular p) {q : nat} {B : matrix} (Spans : spans_null_space p q B).
  Local Notation n := (n p).
  Local Notation p' := (mirror p q B).
  Let C := on_curve p Reg.

  Lemma mirror_regular : regular p'.
  Proof. split; [exact (curve_mirror C)|apply Reg..]. Qed.
  Let Reg' := mirror_regular.

  Lemma Sn_mirror x z : all_positive n x -> all_positive n z -> Sn p' z x = Sn p x z.
  Proof. intros X Z. apply sum_ext. intros. apply (S1_mirror C); auto. Qed.

  Lemma mirror_dual_feasible x : dual_feasible p' x <-> primal_feasible p x.
  Proof. unfold dual_feasible, primal_feasible. simpl. now rewrite <- (Spans _), null_space_diff. Qed.

  Lemma mirror_primal_feasible z : primal_feasible p' z <-> dual_feasible p z.
  Proof.
    unfold dual_feasible, primal_feasible. simpl. now rewrite <- (spans_symmetric _ _ _ _ _ Spans), null_space_diff.
  Qed.

  Lemma mirror_solves x z : solves p' z x -> solves p x z.
  Proof.
    intros (Z & X & E). split; [now apply mirror_dual_feasible|]. split; [now apply mirror_primal_feasible|].
    intros j Hj. unfold map. rewrite E by auto. symmetry. now apply (g_f C), X.
  Qed.

  Lemma mirror_P2 : D2 p -> P2 p'.
  Proof.
    intros H j Hj. destruct (H j Hj) as (l & Limit & Exceeds). exists l. split.
    - revert Limit. apply filterlim_ext_loc. exists posreal_one. intros x _ Hx.
      symmetry. apply (S1_mirror C); auto. now apply Reg.
    - simpl x_hat. simpl z_hat. rewrite Sn_mirror; auto; apply Reg.
  Qed.

  Lemma mirror_step b target x x' : all_positive n x -> dual_step p b target x x' <-> primal_step p' b target x x'.
  Proof.
    intros X. split; intros (z & [[Z Row] Least] & E); exists z; repeat split; auto.
    all: intros w W; specialize (Least w W); destruct W; rewrite !Sn_mirror in *; auto.
  Qed.

  Lemma mirror_sweep anchored target x next : all_positive n (x O) ->
    dual_sweep p q B anchored target x next <-> primal_sweep p' anchored target x next.
  Proof.
    intros Start.
    assert (Positive : dual_sweep p q B anchored target x next \/ primal_sweep p' anchored target x next ->
      forall r, (r <= q)%nat -> all_positive n (x r)).
    { intros [[Rows _]|[Rows _]] [|r] Hr; auto; destruct (Rows r Hr) as (z & [[Z _] _] & E).
      all: now apply (positive_equal _ _ _ E), (psi_positive Reg). }
    split; intros Sweep; specialize (Positive ltac:(auto)); destruct Sweep as [Rows Last].
    all: split; [intros r Hr|destruct anchored; auto]; apply mirror_step; auto with arith.
  Qed.

  Lemma mirror_algorithm anchored x : dual_algorithm p q B anchored x <-> algorithm_1 p' anchored x.
  Proof.
    split; intros Run; (split; [apply Run|]); intros i.
    - assert (Feasible : forall i, dual_feasible p' (x i O)).
      { intros k. induction k as [|k IH].
        { apply (dual_feasible_equal (p := p') _ _ (proj1 Run)), (z_hat_feasible Reg'). }
        apply (sweep_keeps_feasible Reg' anchored _ (x k) _ (x_hat_feasible Reg') IH).
        apply mirror_sweep; [apply IH|apply Run]. }
      apply mirror_sweep; [apply Feasible|apply Run].
    - apply mirror_sweep; [apply (run_positive Reg' Run); lia|apply Run].
  Qed.

  Lemma mirror_converges anchored : algorithm_1_converges p' anchored -> dual_algorithm_converges p q B anchored.
  Proof.
    intros H x Run. apply mirror_algorithm, H in Run as (z_star & x_star & Solves & Converges).
    exists x_star, z_star. auto using mirror_solves.
  Qed.

  Lemma printed_dual_converges : D1 p q B \/ D2 p -> dual_algorithm_converges p q B false.
  Proof. intros H. apply mirror_converges, (printed_run_converges _ Reg'). destruct H; auto using mirror_P2. Qed.

  Lemma anchored_dual_converges : dual_algorithm_converges p q B true.
  Proof. apply mirror_converges, anchored_run_converges, Reg'. Qed.

  (* Both halves stay feasible, and a sweep is the same for every feasible target. *)
  Lemma decouples anchored x z :
    algorithm_2 p q B anchored x z <-> dual_algorithm p q B anchored x /\ algorithm_1 p anchored z.
  Proof.
    pose proof (x_hat_feasible Reg) as X_hat. pose proof (x_hat_feasible Reg') as Z_hat.
    rewrite mirror_algorithm. split.
    - intros (X0 & Z0 & Sweeps).
      assert (Feasible : forall i, dual_feasible p' (x i O) /\ dual_feasible p (z i O)).
      { induction i as [|i [X Z]].
        - split; eapply dual_feasible_equal; eauto using z_hat_feasible; apply (z_hat_feasible Reg').
        - destruct (Sweeps i) as [Primal Dual]. apply mirror_sweep in Dual; [|apply X].
          apply (sweep_keeps_feasible Reg) in Primal as [_ Z']; auto; [|now apply mirror_dual_feasible].
          apply (sweep_keeps_feasible Reg') in Dual as [_ X']; auto. now apply mirror_primal_feasible. }
      split; split; auto; intros i; destruct (Feasible i) as [X Z].
      + apply (sweep_retarget Reg' _ (z (S i) O)); auto; [apply mirror_primal_feasible, Feasible|].
        apply mirror_sweep; [apply X|apply Sweeps].
      + apply (sweep_retarget Reg _ (x i O)); auto; [now apply mirror_dual_feasible|apply Sweeps].
    - intros [Dual Primal]. split; [apply Dual|]. split; [apply Primal|]. intros i.
      pose proof (run_feasible Reg' Dual i O (Nat.le_0_l _)) as X.
      pose proof (fun i => run_feasible Reg Primal i O (Nat.le_0_l _)) as Z. split.
      + apply (sweep_retarget Reg _ (x_hat p)); auto; [now apply mirror_dual_feasible|apply Primal].
      + apply mirror_sweep; [apply X|].
        apply (sweep_retarget Reg' _ (z_hat p)); auto; [now apply mirror_primal_feasible|apply Dual].
  Qed.

  (* The halves tend to the same solution, because there is only one. *)
  Lemma halves_converge anchored : algorithm_1_converges p anchored -> dual_algorithm_converges p q B anchored ->
    algorithm_2_converges p q B anchored.
  Proof.
    intros Primal Dual x z Run. apply decouples in Run as [X Z].
    destruct (Primal z Z) as (x_star & z_star & Solves & Lz & _), (Dual x X) as (x' & z' & Solves' & Lx & _).
    exists x_star, z_star. split; [|split]; auto. intros k j Hk Hj.
    rewrite <- (proj1 (solution_unique Reg Solves _ _ Solves') j Hj). auto.
  Qed.
End Mirror.
